"""The actions. Each becomes one command, which the bridge validates."""

import asyncio
from collections.abc import Awaitable, Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

import voluptuous as vol
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.helpers import config_validation as cv

from ..const import DOMAIN
from ..display import named_path
from ..errors import validation_error
from ..payloads import Payload
from . import convert
from .acknowledge import async_acknowledge_on
from .targets import TARGET_KEYS, async_reachable_displays

type Options = dict[str, Any]


class Command(NamedTuple):
    """The command to send to each display."""

    path: str
    payload: Payload = ""


def _pop_text(options: Options, option: str) -> str:
    value = options.pop(option, None)
    return "" if value is None else str(convert.text(value)).strip()


def _pop_name(options: Options) -> str:
    if not (name := _pop_text(options, "name")):
        raise validation_error("missing_name")
    return name


def _pop_all(options: Options, zone: str) -> Options:
    rest = convert.payload(options, zone)
    options.clear()
    return rest


def _set(kind: str, options: Options, zone: str) -> Command:
    path = named_path(kind, _pop_name(options))
    # An empty payload would delete it, which is another action's job.
    if not (keys := _pop_all(options, zone)):
        raise validation_error("nothing_to_show")
    return Command(path, keys)


def _remove(kind: str, options: Options, zone: str) -> Command:
    return Command(named_path(kind, _pop_name(options)))


def _set_glyph(options: Options, zone: str) -> Command:
    rows = convert.plain(options.pop("rows", None) or "")
    drawing = "\n".join(map(str, rows)) if isinstance(rows, list) else str(rows)
    return Command(named_path("glyph", _pop_name(options)), drawing)


# Each function removes the options that it uses. Any that remain are unknown.
ACTIONS: dict[str, Callable[[Options, str], Command]] = {
    "notify": lambda options, zone: Command("set/notify", _pop_all(options, zone)),
    "dismiss": lambda options, _: Command("set/dismiss", _pop_text(options, "id")),
    "set_page": partial(_set, "page"),
    "remove_page": partial(_remove, "page"),
    "show_page": lambda options, _: Command("set/show", _pop_name(options)),
    "pin_page": lambda options, _: Command("set/pin", _pop_text(options, "name")),
    "set_indicator": partial(_set, "indicator"),
    "remove_indicator": partial(_remove, "indicator"),
    "set_glyph": _set_glyph,
}


def _options_of(call: ServiceCall) -> Options:
    return {key: value for key, value in call.data.items() if key not in TARGET_KEYS}


def _refuse_others(options: Options) -> None:
    if options:
        raise validation_error("unknown_option", option=next(iter(options)))


async def _async_all[T](requests: Iterable[Awaitable[T]]) -> list[T]:
    """Ask all displays at once, then raise the first failure."""
    results = []
    for outcome in await asyncio.gather(*requests, return_exceptions=True):
        if isinstance(outcome, BaseException):
            raise outcome
        results.append(outcome)
    return results


async def _async_handle_action(call: ServiceCall) -> None:
    command = ACTIONS[call.service](options := _options_of(call), call.hass.config.time_zone)
    _refuse_others(options)
    await _async_all(one.async_request(*command) for one in await async_reachable_displays(call))


async def _async_handle_acknowledge(call: ServiceCall) -> ServiceResponse:
    name = _pop_text(options := _options_of(call), "name")
    _refuse_others(options)
    displays = await async_reachable_displays(call)
    return {"displays": [*await _async_all(async_acknowledge_on(one, name) for one in displays)]}


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    schema = cv.make_entity_service_schema({}, extra=vol.ALLOW_EXTRA)
    for name in ACTIONS:
        hass.services.async_register(DOMAIN, name, _async_handle_action, schema)
    hass.services.async_register(
        DOMAIN, "acknowledge", _async_handle_acknowledge, schema, SupportsResponse.OPTIONAL
    )
