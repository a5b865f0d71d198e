"""A calendar's page, with a calendar that has more events than its state can tell."""

from datetime import date

import pytest
from homeassistant.components.calendar import CalendarEntity, CalendarEvent
from homeassistant.helpers.entity_component import DATA_INSTANCES
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util

from custom_components.scd_display.pages.model.status import Status

FAMILY = "calendar.family"


def days(title, first, count=1):
    """An all-day event in January. Today is Monday the 5th, and it is 07:00."""
    return CalendarEvent(date(2099, 1, first), date(2099, 1, first + count), title)


def hour(title, day, start):
    begins = dt_util.start_of_local_day(date(2099, 1, day)).replace(hour=start)
    return CalendarEvent(begins, begins.replace(hour=start + 1), title)


class Family(CalendarEntity):
    _attr_name, _attr_should_poll, _attr_unique_id = "Family", False, "family"
    fails = False

    def __init__(self, events):
        self.events = events

    @property
    def event(self):
        return next((one for one in self.events if one.end_datetime_local > dt_util.now()), None)

    async def async_get_events(self, hass, start_date, end_date):
        if self.fails:
            raise TimeoutError
        return [
            one
            for one in self.events
            if one.end_datetime_local > start_date and one.start_datetime_local < end_date
        ]

    def set_available(self, is_available):
        self._attr_available = is_available
        self.async_write_ha_state()


@pytest.fixture
async def calendar(hass, home):
    async def add(*events):
        await hass.data[DATA_INSTANCES]["calendar"].async_add_entities([made := Family(events)])
        return made

    assert await async_setup_component(hass, "calendar", {})
    yield add
    await hass.data[DATA_INSTANCES]["calendar"].async_remove_entity(FAMILY)


async def add_page(home, **settings):
    return await home.add_page("entity", entity_id=FAMILY, icon="none", duration=1, **settings)


async def turns(home):
    return set(await home.watch(5)) - {""}


@pytest.mark.parametrize(
    ("only_while_active", "afterwards"), [(True, set()), (False, {"Trip Now"})]
)
async def test_a_trip_hides_no_appointment(home, calendar, only_while_active, afterwards):
    await calendar(days("Trip", 3, 7), hour("Vet", 5, 9))
    await add_page(home, only_while_active=only_while_active)
    assert await turns(home) == {"Vet →09:00"}
    await home.jump(hours=2)
    assert await turns(home) == {"Vet Now"}
    await home.jump(hours=1)
    assert await turns(home) == afterwards


async def test_two_bins_show_from_the_hours_before_until_their_day_ends(home, calendar):
    await calendar(days("Paper", 6), days("Glass", 6), days("Bio", 9))
    await add_page(home, only_while_active=True, active_hours=6)
    for hours, expected in (
        (10, set()),
        (1, {"Paper Tomorrow", "Glass Tomorrow"}),
        (29, {"Paper Today", "Glass Today"}),
        (1, set()),
    ):
        await home.jump(hours=hours)
        assert await turns(home) == expected, home.time


async def test_a_page_that_always_shows_has_the_next_day_with_events(home, calendar):
    await calendar(days("Paper", 8), days("Glass", 8), days("Bio", 9))
    await add_page(home)
    assert await turns(home) == {"Paper Thu", "Glass Thu"}


async def test_a_busy_day_shows_its_next_two_appointments(home, calendar):
    await calendar(days("Gran", 5), *(hour("Talk", 5, start) for start in range(8, 16)))
    await add_page(home)
    assert await turns(home) == {"Gran Today", "Talk →08:00", "Talk →09:00"}


async def test_a_countdown_runs_to_the_appointment_and_finishes(home, calendar):
    await calendar(days("Trip", 3, 7), hour("Vet", 5, 9))
    await add_page(home, show_as="countdown")
    assert await turns(home) == {"Vet 2h00"}
    await home.wait_until("08:59:02")
    await home.wait(55)
    await home.watch(9)
    assert ("finished", "page") in home.wire.bench.events
    assert await turns(home) == set()


async def test_each_event_is_acknowledged_by_itself_and_stays_so(hass, home, calendar):
    family = await calendar(days("Paper", 6), days("Glass", 6), days("Bio", 7))
    page = await add_page(home, only_while_active=True)
    [other] = {"Paper Tomorrow", "Glass Tomorrow"} - {home.reads}
    await home.acknowledge()
    assert await turns(home) == {other}
    await home.acknowledge()
    assert home.report(page).status is Status.ACKNOWLEDGED

    family.set_available(False)
    await home.stop_home_assistant()
    await home.start_home_assistant()
    family.set_available(True)
    await home.wait(2)
    assert await turns(home) == set()
    await home.jump(hours=17)
    assert await turns(home) == {"Bio Tomorrow"}


async def test_a_calendar_that_does_not_answer_shows_its_state(home, calendar):
    family = await calendar(days("Paper", 6), days("Glass", 6))
    family.fails = True
    page = await add_page(home)
    assert await turns(home) == {"Paper Tomorrow"}
    family.fails = False
    await home.jump(minutes=6)
    assert await turns(home) == {"Paper Tomorrow", "Glass Tomorrow"}
    family.set_available(False)
    await home.wait(2)
    assert home.report(page).status is Status.UNAVAILABLE
