"""Who is at home."""

from homeassistant.const import ATTR_LATITUDE, ATTR_LONGITUDE, STATE_HOME, STATE_NOT_HOME
from homeassistant.core import HomeAssistant, State
from homeassistant.util.location import distance

_HOME_ZONE = "zone.home"


def is_home(hass: HomeAssistant, state: State) -> bool:
    """Tell whether a person is at home, which includes a smaller zone inside the home zone."""
    if state.state == STATE_HOME or _HOME_ZONE in (state.attributes.get("in_zones") or ()):
        return True
    home = hass.states.get(_HOME_ZONE)
    if home is None or state.state == STATE_NOT_HOME:
        return False
    zones = (zone for zone in hass.states.async_all("zone") if zone.name == state.state)
    return any(_lies_inside(place, home) for place in (state, *zones))


def _lies_inside(place: State, zone: State) -> bool:
    """Tell whether a person, or the centre of a smaller zone, is inside a zone."""
    inner, outer = place.attributes, zone.attributes
    if ATTR_LATITUDE not in inner or ATTR_LONGITUDE not in inner:
        return False
    metres = distance(
        inner[ATTR_LATITUDE], inner[ATTR_LONGITUDE], outer[ATTR_LATITUDE], outer[ATTR_LONGITUDE]
    )
    return metres is not None and bool(max(metres, inner.get("radius", 0)) <= outer["radius"])
