"""Names that the integration's modules share."""

import logging
from typing import Final

DOMAIN: Final = "scd_display"
LOGGER = logging.getLogger(__package__)

PROTOCOL: Final = 1
DEFAULT_PREFIX: Final = "scd"

CONF_BRIDGE: Final = "bridge"
CONF_PREFIX: Final = "prefix"
SUBENTRY_PAGE: Final = "page"

EVENT_TYPES: Final = ["shown", "finished", "dismissed", "expired", "error"]
GESTURES: Final = ["single_press", "long_press_start", "long_press_end"]
SCROLL_MODES: Final = ["loop", "bounce", "page", "off"]
