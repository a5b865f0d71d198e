"""Everything that the integration does for a bridge of an earlier release.

Only this module looks at a bridge's features. Other modules write payloads for the newest bridge,
which `downgrade_payload` rewrites, or they ask `Capabilities` a question.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from statistics import fmean
from typing import Any, Self

from .errors import needs_upgrade_error
from .models import BridgeInfo, DisplayInfo, DisplayState, PageStatus
from .pages.model.settings import PRIORITIES
from .payloads import LONGEST_NAME, AutomaticIcon, Payload, StateName, shortened
from .values import parse_number

type Keys = dict[str, Any]

# The names in `info.features`. 0.1.0 has none, 0.2.0 the first three, and 0.3.0 the first six.
READINGS = "readings"
PAGE_CONTROL = "page-control"
REQUESTS = "requests"
WORDS = "words"
PAGE_WAKE = "page-wake"
PREVIEW = "preview"
ACKNOWLEDGE = "acknowledge"

_PAGE_PATH = "set/page/"
_TRIAL_PATH = "set/page/home-assistant-trial"
_parse_number = partial(parse_number, decimal_comma=True)

# What 0.2.0 accepts as a `value`: a word for "missing", or a number with a unit, or a time.
_MISSING_VALUE = re.compile(
    r"-{0,2}|unknown|unavailable|undefined|none|null|nil|n/?a|[+-]?(nan|inf|infinity)", re.I
)
_READING = re.compile(
    r"[-+−€$£¥ ]*[.,]?\d[\d.,'\s]*([eE][+-]?\d+)?([^\d:]*[23]?|(:\d\d){1,2}|h\d\d|d ?\d\d?h)"
)
_TWELVE_HOUR_TIME = re.compile(r"(\d\d?:\d\d) ?([ap]m)", re.I)
_FIGURE_KEYS = ("value", "clock", "countdown", "countup", "progress", "chart")
_OLDER_ICONS = {"bus": "car", "train": "car", "dishwasher": "washer", "dryer": "washer"}
_TIMER_CELLS = {"clock": len("12:34"), "countdown": len("1h58")}


@dataclass(frozen=True)
class Capabilities:
    """What a bridge can do."""

    features: frozenset[str] = frozenset()

    @classmethod
    def of(cls, info: BridgeInfo | None) -> Self:
        """Read them from the bridge's `info`. A bridge without `info` has none."""
        return cls(info.features) if info else cls()

    @property
    def is_outdated(self) -> bool:
        """Whether the user should upgrade the bridge."""
        return not self.can_acknowledge  # the newest feature

    @property
    def answers_requests(self) -> bool:
        """Whether it replies to `set/request`."""
        return REQUESTS in self.features

    @property
    def can_pin(self) -> bool:
        """Whether it can stay on one page."""
        return PAGE_CONTROL in self.features

    @property
    def has_indicators(self) -> bool:
        """Whether it can show indicators."""
        return PAGE_CONTROL in self.features

    @property
    def counts_notifications(self) -> bool:
        """Whether its state has the number of notifications."""
        return PAGE_CONTROL in self.features

    @property
    def can_preview(self) -> bool:
        """Whether it answers `set/preview`."""
        return PREVIEW in self.features

    @property
    def can_acknowledge(self) -> bool:
        """Whether it keeps alarms from being hidden, and takes `set/acknowledge` and `delay`."""
        return ACKNOWLEDGE in self.features


def downgrade_payload(
    path: str, payload: Payload, bridge: Capabilities, display: DisplayInfo
) -> Payload:
    """Return the closest payload that the bridge accepts, or raise if there is none."""
    features = bridge.features
    if PAGE_CONTROL not in features and path.startswith(("set/pin", "set/indicator/")):
        raise needs_upgrade_error(display.name)
    if PREVIEW not in features and path == "set/preview":
        raise needs_upgrade_error(display.name)
    if isinstance(payload, str):
        return payload
    keys, is_page = dict(payload), path.startswith(_PAGE_PATH)
    if ACKNOWLEDGE not in features and path not in ("set", "set/notify"):
        if "delay" in keys:  # without it, the page would say at once that something has stopped
            raise needs_upgrade_error(display.name)
        keys = _acknowledged_as_ordinary(keys)
    if PAGE_WAKE not in features and is_page:
        _drop(keys, "wake")
    if PAGE_WAKE not in features and path == "set/notify":
        _drop(keys, "lifetime")  # it came with the same release
    if WORDS not in features:
        _replace_new_icons(keys)
        _choose_reading(keys, display.characters)
        _words_as_text(keys, display.characters)
        _average_chart(keys, display.characters)
    if PAGE_CONTROL not in features and is_page:
        if keys.pop("hidden", False):
            return ""
        _drop(keys, "order", "priority", "keep")
    if READINGS not in features:
        if "countup" in keys:
            raise needs_upgrade_error(display.name)
        _reading_as_text(keys, display.characters)
        _widgets_in_range(keys)
        _drop(keys, "fit", "blink_colon", "language", "min", "max", "unit", "decimals")
    return keys


def trial_commands(content: Mapping[str, Any], bridge: Capabilities) -> list[tuple[str, Payload]]:
    """Return the commands that check content. Without previews, a spare page has to try it."""
    if PREVIEW in bridge.features:
        return [("set/preview", content)]
    # 0.1.0 cannot hide a page, and would get a deletion, which checks nothing.
    keys = {**content, "keep": False, "lifetime": 5, "hidden": PAGE_CONTROL in bridge.features}
    return [(_TRIAL_PATH, keys), (_TRIAL_PATH, "")]


class StatusFallback:
    """Works out which pages take turns on one display whose state does not say so."""

    def __init__(self) -> None:
        self._sent: dict[str, Mapping[str, Any]] = {}  # by page, since the state has no `wake`

    def note(self, path: str, payload: Payload) -> None:
        """Take a command that is being sent."""
        if path.startswith(_PAGE_PATH):
            self._sent.pop(name := path.removeprefix(_PAGE_PATH), None)
            if not isinstance(payload, str):
                self._sent[name] = _acknowledged_as_ordinary(payload)

    def guess(self, state: DisplayState, bridge: Capabilities) -> dict[str, Keys]:
        """Return the `status` and the `priority` of the text and of each page."""
        pages = {
            name: {
                "priority": "info",
                **self._sent.get(name, {}),
                **state.page_details.get(name, {}),
            }
            for name in ("*", *state.pages)
        }
        hidden = {*state.hidden_pages, *(n for n, keys in pages.items() if keys.get("hidden"))}
        hidden |= set() if state.has_text else {"*"}
        lit = [
            n for n in pages if n not in hidden and (state.state == "ON" or pages[n].get("wake"))
        ]
        ranks = {name: PRIORITIES.index(pages[name]["priority"]) for name in lit}
        top = [n for n in lit if ranks[n] == max(ranks.values()) or not bridge.can_pin]

        def status(name: str) -> PageStatus:
            if name not in top:
                reason = PageStatus.OUTRANKED if name in lit else PageStatus.OFF
                return PageStatus.HIDDEN if name in hidden else reason
            is_pinned_out = state.pinned in top and name != state.pinned
            return PageStatus.PINNED_OUT if is_pinned_out else PageStatus.PLAYING

        return {
            name: {"status": status(name), "priority": pages[name]["priority"]} for name in pages
        }


class AlertFallback:
    """Shows alerts on one display whose pages cannot wake it.

    An alert is a critical page with `wake`. Notifications of every release can wake a display, so
    a held notification with the same content accompanies the page for as long as that is visible.
    """

    def __init__(self) -> None:
        self._pages: set[str] = set()

    def command_after(
        self, path: str, payload: Payload, bridge: Capabilities, state: DisplayState | None
    ) -> tuple[str, Payload] | None:
        """Return the path and payload of the command that must follow this one, if any."""
        if not path.startswith(_PAGE_PATH):
            return None
        page, keys = (
            path.removeprefix(_PAGE_PATH),
            _acknowledged_as_ordinary({} if isinstance(payload, str) else payload),
        )
        is_alert = keys.get("wake") is True and keys.get("priority") == "critical"
        if is_alert and PAGE_WAKE not in bridge.features:
            self._pages.add(page)  # if it is hidden too: a notification outlasts our restart
            if not keys.get("hidden"):
                _drop(keys, "order", "hidden", "keep", "lifetime")
                return "set/notify", keys | {"id": alert_notification_id(page), "hold": True}
        elif PAGE_WAKE not in bridge.features and "@" in page and keys.get("keep", True):
            self._pages.add(page)  # a summary's member may have had one before our restart
        elif state and state.notification == alert_notification_id(page):
            self._pages.add(page)  # the bridge saved it before it was upgraded
        return self._dismissal(page)

    def command_after_event(self, event: Mapping[str, Any]) -> tuple[str, Payload] | None:
        """Return the command that ends the notification of a page that has gone, if any."""
        has_gone = event["type"] in ("expired", "dismissed")
        return self._dismissal(event.get("page", "")) if has_gone else None

    def _dismissal(self, page: str) -> tuple[str, Payload] | None:
        if page not in self._pages:
            return None
        self._pages.remove(page)
        return "set/dismiss", alert_notification_id(page)


def guess_what_shows(
    state: DisplayState, statuses: Mapping[str, str], candidates: Sequence[str]
) -> list[str] | None:
    """Return the one of some pages to acknowledge, if any, or None if a notification covers them.

    The state does not say whose turn it is, so this takes the first of those that take turns.
    """
    by_id = {alert_notification_id(page): page for page in candidates}
    if state.notification:
        return [by_id[state.notification]] if state.notification in by_id else None
    playing = (page for page in state.pages if statuses.get(page) == PageStatus.PLAYING)
    found = [page for page in playing if page in candidates][:1]
    return found if found or state.notifications is not None else None  # 0.1.0 does not say


def alert_notification_id(page: str) -> str:
    """Return the id of the held notification that accompanies an alert's page."""
    return shortened(f"page/{page}", LONGEST_NAME) if "@" in page else f"page/{page}"[:LONGEST_NAME]


def count_cells(text: str) -> int:
    """Count a text's cells, with one for each icon's name."""
    return len(re.sub(r":[A-Za-z][\w-]*:", "#", text))


def _drop(keys: Keys, *names: str) -> None:
    for name in names:
        keys.pop(name, None)


# For a bridge without `acknowledge`: 0.3.0 and earlier.


def _acknowledged_as_ordinary(payload: Mapping[str, Any]) -> Keys:
    keys = dict(payload)
    if keys.pop("acknowledged", False):
        keys |= {"priority": "info", "wake": False}
    _drop(keys, "snooze", "brightness")
    return keys


# For a bridge without `words`: 0.1.0 and 0.2.0.


def _replace_new_icons(keys: Keys) -> None:
    if isinstance(icon := keys.get("icon"), AutomaticIcon):
        names = (name.strip() for name in icon.split(","))
        known = (_OLDER_ICONS.get(name, name) for name in names)
        keys["icon"] = AutomaticIcon(", ".join(known))


def _take_wordings(keys: Keys, key: str) -> list[str]:
    given = keys.pop(key, None) or []
    return [str(wording) for wording in (given if isinstance(given, list | tuple) else [given])]


def _choose_reading(keys: Keys, width: int) -> None:
    """Of a value's wordings, take the first that is a reading, and prefer one that fits."""
    shorter, value = _take_wordings(keys, "short_value"), keys.get("value")
    if not isinstance(value, str) or isinstance(value, StateName):
        return
    wordings = (wording.lstrip("→←") for wording in (value, *shorter))
    readings = [w for w in wordings if _READING.fullmatch(w) or _TWELVE_HOUR_TIME.fullmatch(w)]
    if readings:
        keys["value"] = next((one for one in readings if len(one) <= width), readings[0])
    if time := _TWELVE_HOUR_TIME.fullmatch(keys["value"]):
        keys["value"], keys["unit"] = time.groups()
    elif "unit" in keys and (price := re.fullmatch(r"(-?)([€$£¥])(.*)", keys["value"])):
        keys["value"], keys["unit"] = price[1] + price[3], f"{price[2]}{keys['unit']}"


def _is_words(value: object) -> bool:
    if not isinstance(value, str):
        return False
    is_reading = _READING.fullmatch(value.strip()) or _MISSING_VALUE.fullmatch(value.strip())
    return isinstance(value, StateName) or not is_reading


def _words_as_text(keys: Keys, width: int) -> None:
    """Join a `value` of words to its label, or else choose a wording that fits."""
    shorter = _take_wordings(keys, "short")
    text_key = "message" if "message" in keys else "text"
    words = ""
    if _is_words(keys.get("value")):
        words = f"{keys.pop('value')} {keys.pop('unit', '')}".strip()
        keys[text_key] = f"{keys.get(text_key, '')} {words}".strip()
        _drop(keys, "decimals")
    if not isinstance(text := keys.get(text_key), str):
        return
    has_icon, icon_gives_way = "icon" in keys, isinstance(keys.get("icon"), AutomaticIcon)
    if shorter and shorter[-1].isdigit():
        icon_gives_way = False  # it says what is counted
    if not words:
        # On 0.2.0, a label that scrolls before its figure can keep the display for ever.
        has_figure = any(key in keys for key in _FIGURE_KEYS)
        room = width - (has_icon and not icon_gives_way)
        fitting = (wording for wording in (text, *shorter) if count_cells(wording) <= room)
        text = keys[text_key] = next(fitting, shorter[-1] if shorter and has_figure else text)
        icon_gives_way &= bool(shorter) or not has_figure  # a released page keeps its icon
    if len(text) == width and icon_gives_way:
        del keys["icon"]  # the text stands still without the icon, and would scroll with it
    if len(words) > (room := width - ("icon" in keys)):
        keys[text_key] += " " * room  # so that `Not running` does not rest on `running`


def _average_chart(keys: Keys, width: int) -> None:
    """Reduce a chart that must show whole to the bars that fit. The last value stays as it is."""
    if not keys.pop("whole_chart", False) or not isinstance(chart := keys.get("chart"), list):
        return
    label = count_cells(str(keys.get("text", "")))
    # One cell is left for an indicator or a gap.
    bars = 5 * max(width - ("icon" in keys) - (label + 1 if label else 0) - 1, 1)
    if len(chart) > bars:
        past = [_parse_number(value) for value in chart[:-1]]
        edges = [len(past) * index // (bars - 1) for index in range(bars)]
        parts = ([one for one in past[a:b] if one is not None] for a, b in pairwise(edges))
        keys["chart"] = [float(f"{fmean(part):.7g}") if part else None for part in parts]
        keys["chart"].append(chart[-1])


# For a bridge without `readings`: 0.1.0.


def _reading_as_text(keys: Keys, width: int) -> None:
    if "message" in keys:
        keys.setdefault("text", keys.pop("message"))
    names = (name.strip(" :") for name in str(keys.pop("icon", "")).split(","))
    icon = next((f":{name}:" for name in names if re.fullmatch(r"[\w-]+", name)), "")
    value = _format_reading(keys.pop("value"), keys) if "value" in keys else ""
    if icon or value:
        words = " ".join(str(part) for part in (keys.get("text"), value) if part)
        keys["text"] = _join_icon(icon, words, keys, width)


def _join_icon(icon: str, words: str, keys: Keys, width: int) -> str:
    """Put the icon first. Leave out the space, or the icon, if that stops the text scrolling."""
    timers = sum(cells + 1 for key, cells in _TIMER_CELLS.items() if key in keys)  # after a space
    spare = width - count_cells(words) - timers
    if spare == 1:
        return icon + words
    if spare == 0 or (spare == -1 and not words):
        return words
    return f"{icon} {words}".strip() if icon else words


def _format_reading(value: object, keys: Keys) -> str:
    text = str(value).strip()
    if _MISSING_VALUE.fullmatch(text):
        return "--"
    asked = _parse_number(keys.get("decimals"))
    decimals = 3 if asked is None else max(int(asked), 0)
    if (number := _parse_number(text)) is not None and len(text.partition(".")[2]) > decimals:
        text = f"{number:z.{decimals}f}"
    unit = str(keys.get("unit", ""))
    return f"{text}{unit}" if unit[:1] in "°%" else f"{text} {unit}"


def _widgets_in_range(keys: Keys) -> None:
    if "progress" in keys and (progress := _parse_number(keys.pop("progress"))) is not None:
        low, high = _parse_number(keys.get("min")) or 0, _parse_number(keys.get("max"))
        if span := (100 if high is None else high) - low:
            keys["progress"] = min(max((progress - low) / span * 100, 0), 100)
    if isinstance(chart := keys.get("chart"), list):
        keys["chart"] = [number for one in chart if (number := _parse_number(one)) is not None]
    if (_parse_number(keys.get("countdown")) or 0) < 0:
        keys["countdown"] = 0
