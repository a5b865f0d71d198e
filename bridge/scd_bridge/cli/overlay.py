"""`scd-bridge overlay`."""

import shlex
from argparse import Namespace

from ..bus.overlay import overlay_source
from ..config.reader import load_config
from ..errors import ConfigError, printable

_STEPS = """\
Wrote {source}. To enable it on a Pi Zero to Pi 5:

  sudo dtc -@ -I dts -O dtb -o /boot/firmware/overlays/scd-display.dtbo {source}
  printf '\\n[all]\\ndtoverlay=scd-display\\n' | sudo tee -a /boot/firmware/config.txt
  sudo reboot

Remove any other overlay for SPI0 from config.txt. After changing a LOAD pin, write and compile
the overlay again. dtc is in the package device-tree-compiler."""


def main(arguments: Namespace) -> None:
    """Write the overlay's source, and print the commands that enable it."""
    source = overlay_source(load_config(arguments.config))
    try:
        arguments.output.write_text(source)
    except OSError as error:
        raise ConfigError(
            f"cannot write {arguments.output} ({error.strerror}); name another --output"
        ) from None
    print(_STEPS.format(source=printable(shlex.quote(str(arguments.output)))))
