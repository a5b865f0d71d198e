"""Whether one entity counts in a type of summary.

The user's tick in the editor decides. Without one, an entity that the target names counts, and any
other counts if it is of the right class and we see no reason to leave it out.
"""

from homeassistant.const import ATTR_DEVICE_CLASS
from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from ...const import DOMAIN
from ..model.choices import chosen_counts
from ..model.settings import SummaryType
from .hazards import Hazard, hazard_named, hazard_of
from .left_out import LeftOut, reason_left_out

# The domains of each type of summary, with their device classes. No classes means any class.
# A type that is not listed takes every entity of its target.
DOMAINS: dict[str, dict[str, tuple[str, ...]]] = {
    SummaryType.HAZARDS: {"binary_sensor": (*Hazard, "safety"), "alarm_control_panel": ()},
    SummaryType.OPEN: {
        "binary_sensor": ("opening", "door", "garage_door", "window"),
        "cover": ("door", "garage", "gate", "window"),
    },
    SummaryType.UNLOCKED: {"lock": (), "binary_sensor": ("lock",)},
    SummaryType.BATTERIES: {"sensor": ("battery",), "binary_sensor": ("battery",)},
    SummaryType.LIGHTS: {"light": ()},
    SummaryType.PEOPLE: {"person": ()},
}


def is_candidate(state: State, summary_type: str) -> bool:
    """Tell whether an entity has a summary's domain and class. A cover may lack its class."""
    if (classes := DOMAINS.get(summary_type, {}).get(state.domain)) is None:
        return False
    device_class = state.attributes.get(ATTR_DEVICE_CLASS)
    return not classes or device_class in classes or (state.domain == "cover" and not device_class)


def can_be_named(state: State, summary_type: str) -> bool:
    """Tell whether an entity counts if a target names it. It then needs no class."""
    if summary_type not in DOMAINS or is_candidate(state, summary_type):
        return True
    if state.domain in DOMAINS[summary_type]:
        return not state.attributes.get(ATTR_DEVICE_CLASS)
    return summary_type == SummaryType.PEOPLE and state.domain == "device_tracker"


def why_left_out(
    hass: HomeAssistant,
    state: State,
    summary_type: str,
    *,
    is_grouped: bool = False,
    doors: set[str] | None = None,
) -> str | None:
    """Return our reason to leave a candidate out, which the editor has words for, or None.

    A caller that asks about many entities passes `appliance_doors` as `doors`.
    """
    entry = er.async_get(hass).async_get(state.entity_id)
    if summary_type == SummaryType.HAZARDS:
        if not hazard_of(hass, state):
            return "not_a_detector"
    elif entry:
        if entry.platform == DOMAIN or (
            entry.platform == "mqtt" and entry.unique_id.startswith("scd-")
        ):
            return "display"
        if entry.hidden and not is_grouped:  # a group helper hides its members
            return "hidden"
        if entry.entity_category and summary_type != SummaryType.BATTERIES:
            return "diagnostic"
    if summary_type == SummaryType.LIGHTS and _is_light_group(hass, state, entry):
        return "group"
    if summary_type in (SummaryType.OPEN, SummaryType.UNLOCKED):
        if state.domain == "cover" and not state.attributes.get(ATTR_DEVICE_CLASS):
            return "no_class"
        if state.entity_id in (appliance_doors(hass) if doors is None else doors):
            return LeftOut.APPLIANCE
    return reason_left_out(hass, state, summary_type)


def as_member(hass: HomeAssistant, state: State, summary_type: str, of_group: str = "") -> State:
    """Return a member's state with the class that it counts as: a switch may report smoke."""
    chosen = chosen_counts(hass, state.entity_id, summary_type)
    device_class: str | None = chosen if isinstance(chosen, str) else None
    if summary_type == SummaryType.HAZARDS and state.domain != "alarm_control_panel":
        device_class = (
            device_class or hazard_of(hass, state) or of_group or hazard_named(hass, state)
        )
    elif chosen and not is_candidate(state, summary_type):
        device_class = next(iter(DOMAINS.get(summary_type, {}).get("binary_sensor", ())), None)
    if not device_class or device_class == state.attributes.get(ATTR_DEVICE_CLASS):
        return state
    attributes = state.attributes | {ATTR_DEVICE_CLASS: str(device_class)}
    return State(state.entity_id, state.state, attributes, state.last_changed)


def _is_light_group(hass: HomeAssistant, state: State, entry: er.RegistryEntry | None) -> bool:
    """Zigbee integrations have groups that do not list their members, which count already."""
    device = dr.async_get(hass).async_get(entry.device_id) if entry and entry.device_id else None
    return bool(
        any(
            key.startswith("is_") and key.endswith("_group") and on
            for key, on in state.attributes.items()
        )
        or state.attributes.get("icon") == "mdi:lightbulb-group"
        or (entry and (entry.translation_key == "light_group" or "_zha_group_" in entry.unique_id))
        or getattr(device, "model", None) in ("Group", "Room", "Zone")
    )


def appliance_doors(hass: HomeAssistant) -> set[str]:
    """Return the doors of the appliances' pages. A washer's door is left open for days."""
    return {
        page.data["door"]
        for entry in hass.config_entries.async_entries(DOMAIN)
        for page in entry.subentries.values()
        if "door" in page.data
    }
