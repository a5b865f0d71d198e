"""Names, and the bridge's limits. HACS installs this folder alone, so they are repeated here."""

import logging
from typing import Final

DOMAIN: Final = "scd_display"
LOGGER = logging.getLogger(__package__)

PROTOCOL: Final = 1
DEFAULT_PREFIX: Final = "scd"

CONF_BRIDGE: Final = "bridge"
CONF_PREFIX: Final = "prefix"

SUBENTRY_PAGE: Final = "page"
CONF_DISPLAY: Final = "display"
CONF_DURATION: Final = "duration"
CONF_LABEL: Final = "label"
CONF_TEMPLATE: Final = "template"
CONF_WHEN_UNAVAILABLE: Final = "when_unavailable"

EVENT_TYPES: Final = ["shown", "finished", "dismissed", "expired", "error"]
SCROLL_MODES: Final = ["loop", "bounce", "page", "off"]

MAX_EFFECT_SECONDS: Final = 3600
MAX_GLYPHS: Final = 128
MAX_PAGES: Final = 32
MAX_PAYLOAD: Final = 16 * 1024
MAX_TEXT: Final = 1024
MIN_SECONDS: Final = 0.1
MAX_SECONDS: Final = 366 * 86400
MIN_SPEED: Final = 0.1
MAX_SPEED: Final = 50
