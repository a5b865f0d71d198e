"""Where this process runs. An error's advice depends on it: the app's users have no shell."""

import os
from enum import Enum, auto


class Runtime(Enum):
    """The ways to run the bridge."""

    HOST = auto()  # installed on the machine itself
    CONTAINER = auto()  # our image, with a configuration file
    APP = auto()  # a Home Assistant app, configured by its form


# The Dockerfile sets this variable, and `scd-bridge app` changes `current` as it starts.
current = Runtime.CONTAINER if os.environ.get("SCD_CONTAINER") else Runtime.HOST


def wording(host: str, *, app: str, container: str | None = None) -> str:
    """Choose the advice that can be followed here. A container's default is the host's advice."""
    if current is Runtime.APP:
        return app
    return container if container and current is Runtime.CONTAINER else host


def set_to(key: str, value: str) -> str:
    """Advise a value for a setting, in the syntax of the file or in the terms of the form."""
    return wording(f'use {key} = "{value}"', app=f"set {key} to {value} in the app's configuration")
