"""Work stays in proportion in a large home. These tests count it; the benchmark times it."""

from types import MappingProxyType

from homeassistant.config_entries import ConfigSubentry
from homeassistant.helpers import device_registry as dr

from custom_components.scd_display.pages.authoring import subentries
from custom_components.scd_display.pages.home.members import Members


def count_calls(monkeypatch, owner, name):
    calls, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *args: calls.append(1) or original(*args))
    return calls


async def add_clocks(hass, entry, count):
    for number in range(count):
        data = {"kind": "clock", "display": "status", "name": f"p{number}", "clock": "%H:%M"}
        page = ConfigSubentry(
            data=MappingProxyType(data | {"auto_title": ""}),
            subentry_type="page",
            title="",
            unique_id=None,
        )
        hass.config_entries.async_add_subentry(entry, page)
    await hass.async_block_till_done()


async def test_entities_that_arrive_together_cost_one_search(home, monkeypatch):
    await home.add_page("summary", what="hazards", alert=True)
    searches = count_calls(monkeypatch, Members, "_search")
    for number in range(300):
        home.add(f"binary_sensor.leak_{number}", "off", device_class="moisture")
    await home.change("binary_sensor.leak_299", "on")
    assert "299 Wet" in home.reads
    assert len(searches) <= 3


async def test_many_titles_change_in_one_pass(hass, entry, monkeypatch):
    await add_clocks(hass, entry, 160)
    titles = count_calls(monkeypatch, subentries, "async_with_title")
    [device] = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    dr.async_get(hass).async_update_device(device.id, name_by_user="Porch")
    await hass.async_block_till_done()
    assert {page.title for page in entry.subentries.values()} == {"Porch: Clock"}
    assert len(titles) <= 2 * 160  # the second pass finds that nothing is left to do


async def test_only_a_page_that_moves_is_sent(hass, entry, wire):
    await add_clocks(hass, entry, 20)
    await wire.settle(3)
    wire.commands.clear()
    page = list(entry.subentries.values())[3]
    hass.config_entries.async_update_subentry(entry, page, data=page.data | {"order": 1})
    await wire.settle(3)
    assert [topic for topic, _ in wire.commands] == ["scd/hall/status/set/page/p3"]
