"""A home around the display: entities in areas, and one clock for both halves."""

from datetime import timedelta
from types import MappingProxyType

import pytest
from homeassistant.config_entries import ConfigSubentry
from homeassistant.const import EVENT_HOMEASSISTANT_STARTED
from homeassistant.core import CoreState
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_fire_time_changed

from custom_components.scd_display.pages.model.status import async_get_report
from custom_components.scd_display.pages.publishing.source import LIFETIME
from custom_components.scd_display.pages.words.moments import parse_moment
from tests.core.reader import read_cells
from tests.integration.wire import LIGHT, STATUS


class Home:
    def __init__(self, hass, entry, wire, freezer):
        self.hass, self.entry, self.wire, self._freezer = hass, entry, wire, freezer
        self._displays = STATUS
        self._attributes = {}
        self._owner = MockConfigEntry(domain="test")
        self._owner.add_to_hass(hass)

    def area(self, name):
        return ar.async_get(self.hass).async_get_or_create(name).id

    def add(self, entity_id, state, name=None, area=None, device=None, registry=None, **attributes):
        """Register an entity and give it a state. With a device, the area is the device's."""
        domain, object_id = entity_id.split(".")
        area_id = area and self.area(area)
        device_id = None
        if device:
            devices = dr.async_get(self.hass)
            device_id = devices.async_get_or_create(
                config_entry_id=self._owner.entry_id, identifiers={("test", device)}, name=device
            ).id
            devices.async_update_device(device_id, area_id=area_id)
        entities = er.async_get(self.hass)
        entities.async_get_or_create(
            domain, "test", entity_id, suggested_object_id=object_id, **registry or {}
        )
        entities.async_update_entity(
            entity_id, area_id=None if device else area_id, device_id=device_id
        )
        name = name or object_id.replace("_", " ").capitalize()
        self._attributes[entity_id] = {"friendly_name": name, **attributes}
        self.set(entity_id, state)

    def set(self, entity_id, state, **attributes):
        self.hass.states.async_set(entity_id, state, self._attributes[entity_id] | attributes)

    async def change(self, entity_id, state, **attributes):
        """Set a state, and let the 2 s pass in which the display must follow."""
        self.set(entity_id, state, **attributes)
        await self.wait(2)

    async def add_page(self, kind, name="page", **settings):
        """Store a page without the dialog, and return its id."""
        data = {"kind": kind, "display": "status", "name": name, **settings}
        page = ConfigSubentry(
            data=MappingProxyType(data), subentry_type="page", title=name, unique_id=None
        )
        self.hass.config_entries.async_add_subentry(self.entry, page)
        await self.wait(2)
        return page.subentry_id

    async def edit_page(self, page_id, **settings):
        page = self.entry.subentries[page_id]
        self.hass.config_entries.async_update_subentry(self.entry, page, data=page.data | settings)
        await self.wait(2)

    async def remove_page(self, page_id):
        self.hass.config_entries.async_remove_subentry(self.entry, page_id)
        await self.wait(2)

    def report(self, page_id):
        return async_get_report(self.hass, page_id)

    async def wait(self, seconds=0, *, minutes=0, hours=0):
        """Let time pass: in steps of half a second if it is short, and else of a minute."""
        left = seconds + minutes * 60 + hours * 3600
        await self.hass.async_block_till_done()
        while left > 0:
            step = 60 if left > 62 else left - 2 if left > 2 else min(left, 0.5)
            await self._step(step)
            left -= step

    async def wait_until(self, time):
        """Let time pass in steps short enough for the pages to be renewed."""
        end = parse_moment(time, time_of_day=True)
        while (left := (end - dt_util.now()).total_seconds()) > 0:
            await self._step(min(left, LIFETIME - 60))

    async def jump(self, **length):
        """Skip a long time at once. Pages expire meanwhile, and are then sent again."""
        await self._step(timedelta(**length).total_seconds() - 4)
        await self.wait(4)

    async def _step(self, seconds):
        self._freezer.tick(timedelta(seconds=seconds))
        if seconds > 10:  # to draw every turn of a whole night would take minutes
            self.wire.bench.time += seconds
            self.wire.bench.turn()
            self.wire._pass_on()
        else:
            await self.wire.run_bridge(seconds)
        async_fire_time_changed(self.hass)
        await self.hass.async_block_till_done()

    @property
    def time(self):
        return f"{dt_util.now():%H:%M}"

    @property
    def entity_ids(self):
        return list(self._attributes)

    @property
    def reads(self):
        """The text on the pins now. A display that is off reads as empty."""
        return self.reads_on("status")

    def reads_on(self, display):
        bench = self.wire.bench
        is_lit = bench.board.chips[bench.config.displays[display].modules[0].load].duty
        return read_cells(bench.seen(display)).strip() if is_lit else ""

    async def acknowledge(self, entity_id=LIGHT, **data):
        """Call the action, let the displays follow, and return what it says that it did."""
        response = await self.hass.services.async_call(
            "scd_display",
            "acknowledge",
            {"entity_id": entity_id, **data},
            True,
            return_response=True,
        )
        await self.wait(1)
        return response["displays"][0]

    async def watch(self, seconds, display="status"):
        """Return each text that stood on the pins for half a second or more, in order."""
        await self.hass.async_block_till_done()
        texts, last = [], None
        for _ in range(seconds * 2):
            reads = self.reads_on(display)
            if reads == last and [last] != texts[-1:]:
                texts.append(last)
            last = reads
            await self._step(0.5)
        return texts

    async def restart_bridge(self, displays=None):
        self._displays = displays or self._displays
        self.wire.stop_bridge()
        await self.hass.async_block_till_done()
        self.wire.start_bridge(self._displays, keep_state=displays is None)
        bench = self.wire.bench
        bench.wall_offset = dt_util.utcnow().timestamp() - bench.time
        await self.wait(2)

    async def stop_home_assistant(self):
        """Unload the integration and drop every state. Only the stored files remain."""
        await self.hass.config_entries.async_unload(self.entry.entry_id)
        states = self.hass.states
        self._last_states = {key: states.get(key) for key in self._attributes if states.get(key)}
        for entity_id in self._last_states:
            states.async_remove(entity_id)

    async def start_home_assistant(self, changed=None):
        """Set the integration up first, and bring the entities back later, as a real start can."""
        self.hass.set_state(CoreState.starting)
        await self.hass.config_entries.async_setup(self.entry.entry_id)
        await self.wait(2)
        self.read_during_start = self.reads
        for entity_id, state in self._last_states.items():
            value = (changed or {}).get(entity_id, state.state)
            self.hass.states.async_set(entity_id, value, state.attributes)
        self.hass.set_state(CoreState.running)
        self.hass.bus.async_fire(EVENT_HOMEASSISTANT_STARTED)
        await self.wait(2)


@pytest.fixture
async def home(hass, entry, wire, freezer):
    """An empty home on a Monday at 07:00, with a display of 20 characters."""
    await hass.config.async_set_time_zone("Europe/Berlin")
    freezer.move_to("2099-01-05T06:00:00Z")
    made = Home(hass, entry, wire, freezer)
    await made.restart_bridge(STATUS)
    return made
