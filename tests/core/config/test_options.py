"""The app's options, as its form gives them, and the files that make bridge/ an app."""

import copy
import json
import re
import tomllib
from pathlib import Path

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from scd_bridge import __version__
from scd_bridge.config import options, runtime
from scd_bridge.config.model import SupervisorBroker
from scd_bridge.config.options import load_options, parse_options
from scd_bridge.config.reader import parse_config
from scd_bridge.errors import ConfigError

PROJECT = Path(__file__).parents[3]
APP = PROJECT / "bridge"
MANIFEST = yaml.safe_load((APP / "config.yaml").read_text())
HALL = {"name": "Hall", "part": "SCD5583A", "load": "8, 7"}
KITCHEN = {"name": "Große Küche", "part": "SCDQ5541P", "load": "5"}
DESK = {"name": "Desk", "pin": 22}
EVERY_FIELD = {
    "wiring_test": "meter",
    "buttons": [DESK | {"key": "b", "display": "a", "press": "toggle", "hold": "none"}],
    "id": "attic",
    "language": "de",
    "offline_icon": "wifi",
    "driver": "gpiod",
    "data": 17,
    "clock": 27,
    "reset": 0,
    "mux_clock_leader": 8,
    "speed_hz": 500000,
    "chip": "pinctrl-rp1",
    "discovery": True,
    "glyphs": ["tree: ..#.. .###. ##### ..#.. ..#.."],
    "displays": [
        HALL
        | {
            "key": "a",
            "rotation": "180",
            "reverse": True,
            "address_base": "0xB0",
            "max_brightness": 40,
        }
    ],
    "mqtt": {
        "host": "broker.lan",
        "port": 8884,
        "username": "me",
        "password": "31337",
        "tls": True,
        "verify_host": False,
        "protocol": "5",
        "keepalive": 30,
        "prefix": "signs",
        "discovery_prefix": "ha",
    },
}
THE_SAME_AS_A_FILE = b"""
bridge = {id = "attic", language = "de", offline_icon = "wifi", state_file = "state.json"}
glyphs.tree = ["..#..", ".###.", "#####", "..#..", "..#.."]
[bus]
driver = "gpiod"
data = 17
clock = 27
reset = 0
mux_clock_leader = 8
speed_hz = 500000
chip = "pinctrl-rp1"
[displays.a]
name = "Hall"
part = "SCD5583A"
load = [8, 7]
rotation = 180
reverse = true
address_base = 0xB0
max_brightness = 40
[buttons.b]
name = "Desk"
pin = 22
display = "a"
press = "toggle"
hold = "none"
[mqtt]
host = "broker.lan"
port = 8884
username = "me"
password = "31337"
tls = true
verify_host = false
protocol = "5"
keepalive = 30
prefix = "signs"
discovery = true
discovery_prefix = "ha"
"""


def read_form(*displays, **fields):
    """Read a form with only the fields that release 0.3.0 always saved, and these."""
    form = {"id": "home", "driver": "auto", "discovery": False, "mqtt": {}}
    return parse_options(form | {"displays": list(displays or [HALL])} | fields, Path("/data"))


def read(*displays, **fields):
    return read_form(*displays, **fields).config


def settings_of(config):
    return repr(replace(config, error_at=None))


def test_the_forms_defaults_work():
    config, wiring_test = parse_options(MANIFEST["options"], Path("/data"))
    assert (wiring_test, config.buttons, config.offline_icon) == ("off", {}, "offline")
    assert config.id == "home"
    assert config.state_file == Path("/data/state.json")
    assert isinstance(config.mqtt, SupervisorBroker)


def test_every_field_means_what_the_files_key_means():
    from_form = parse_options(EVERY_FIELD, Path("/data")).config
    assert settings_of(from_form) == settings_of(
        parse_config(THE_SAME_AS_A_FILE, Path("/data/c.toml"), {})
    )
    assert from_form.mqtt.password.value == "31337"


@pytest.mark.parametrize(
    "load", ["8 7", "8,7", "GPIO8, GPIO7", "gpio 8 gpio 7", "8; 7,", "[8, 7]", " 8\u00a07 ", [8, 7]]
)
def test_however_the_pins_are_typed(load):
    assert read(HALL | {"load": load}).loads == [8, 7]


@pytest.mark.parametrize("load", ["GPIO8", "BCM 8", "8", 8])
def test_one_pin(load):
    assert read(HALL | {"load": load}).loads == [8]


@pytest.mark.parametrize("part", ["SCD5583A, SCDQ5541P", "scd 5583-a scdq5541 p"])
def test_modules_may_differ(part):
    modules = read(HALL | {"part": part}).modules
    assert [module.part.number for module in modules] == ["SCD5583A", "SCDQ5541P"]


def test_a_key_survives_a_reordering_and_can_survive_a_rename():
    assert read(HALL, KITCHEN).displays == read(KITCHEN, HALL).displays
    assert list(read(HALL, KITCHEN).displays) == ["hall", "grosse_kuche"]
    assert read(HALL | {"name": "Porch", "key": "hall"}).displays["hall"].name == "Porch"


@pytest.mark.parametrize(
    ("typed", "key"),
    [("grosse_kuche", "grosse_kuche"), (" große küche", "grosse_kuche"), ("Hall", "a"), ("", None)],
)
def test_a_buttons_display_is_given_by_its_name_or_its_key(typed, key):
    config = read(HALL | {"key": "a"}, KITCHEN, buttons=[DESK | {"display": typed}])
    assert config.buttons["desk"].display == key


def test_a_fault_that_shows_later_names_the_buttons_field():
    error = read(buttons=[DESK]).error_at(("buttons", "desk", "pin"), "busy")
    assert str(error) == "the app's configuration, buttons > item 1 (Desk) > pin: busy"


def from_yaml_mode(schema, typed):
    """The Supervisor turns the value into a text, which must match the field's pattern."""
    text = str(yaml.safe_load(typed))
    assert re.match(re.fullmatch(r"match\((.*)\)\?", schema)[1], text)
    return text


@pytest.mark.parametrize(
    ("typed", "means"),
    [("true", "on"), ("'on'", "on"), ("Meter", "meter"), ("false", "off"), ("''", "off")],
)
def test_however_the_wiring_test_is_asked_for(typed, means):
    value = from_yaml_mode(MANIFEST["schema"]["wiring_test"], typed)
    assert read_form(wiring_test=value).wiring_test == means


@pytest.mark.parametrize("typed", ["0xB0", "'0xB0'", "B0", "0xB0, 0xB0"])
def test_however_the_address_is_typed(typed):
    value = from_yaml_mode(MANIFEST["schema"]["displays"][0]["address_base"], typed)
    modules = read(HALL | {"address_base": value}).modules
    assert [module.address_base for module in modules] == [0xB0, 0xB0]


def test_a_list_or_a_group_has_a_default_since_the_supervisor_requires_it_of_old_options():
    for name, field in MANIFEST["schema"].items():
        assert name in MANIFEST["options"] or field == ["str?"] or field.endswith("?")


def test_an_emptied_field_has_its_default():
    config = read(HALL | {"key": ""}, id=" ", reset=None, mqtt={"host": "", "tls": False})
    assert settings_of(config) == settings_of(read())
    assert read(offline_icon="None").offline_icon is None


def test_the_supervisors_broker_keeps_the_other_settings():
    mqtt = read(mqtt={"prefix": "signs"}, discovery=True).mqtt
    assert isinstance(mqtt, SupervisorBroker)
    assert mqtt.prefix == "signs"
    assert mqtt.discovery


def test_a_containers_default_id_is_not_its_host_name(monkeypatch):
    monkeypatch.setattr(runtime, "current", runtime.Runtime.CONTAINER)
    assert parse_config(b'displays.a = {part = "SCD5583A", load = 8}', Path("c"), {}).id == "home"


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"displays": []}, "displays: there is no display"),
        ({"displays": [HALL | {"load": "8, 8"}]}, r"item 1 \(Hall\) > load: GPIO8 is .* twice"),
        ({"displays": [HALL, KITCHEN | {"load": "7"}]}, "item 2 .* > load: GPIO7 is both"),
        ({"displays": [HALL | {"load": "10"}]}, "load: GPIO10 is both the bus's data and"),
        ({"displays": [HALL | {"load": "pin 24"}]}, "load: load must be a BCM pin number"),
        ({"displays": [HALL | {"load": ","}]}, "load: load must be a BCM pin number"),
        ({"displays": [HALL | {"load": ""}]}, "item 1 > load: load is empty"),
        ({"displays": [HALL | {"part": "SCD9"}]}, "part: part must be one of SCD5580A"),
        ({"displays": [HALL | {"rotation": "45"}]}, "rotation: rotation must be 0, 90"),
        ({"displays": [HALL, KITCHEN | {"name": "hall "}]}, "item 2 > name: item 1 is also named"),
        ({"displays": [HALL, KITCHEN | {"name": "Hall!"}]}, "key: .* also has the key 'hall'"),
        ({"displays": [HALL | {"key": "a/b"}]}, "key: key must be"),
        ({"displays": [HALL | {"lod": 1}]}, "item 1: there is no field 'lod'; did you mean 'load'"),
        ({"displays": [HALL | {"max_brightness": 0}]}, "max_brightness: max_brightness must"),
        ({"buttons": [DESK | {"pin": 8}]}, r"buttons > item 1 \(Desk\) > pin: GPIO8 is both"),
        ({"buttons": [{"name": "Desk"}]}, "buttons > item 1 > pin: pin is empty; enter 17"),
        ({"buttons": [DESK, DESK | {"pin": 4}]}, "item 2 > name: .* each button its own name"),
        ({"buttons": [DESK | {"display": "Hal"}]}, "> display: .* 'Hal'; did you mean 'hall'"),
        ({"buttons": [DESK | {"hold": "snooze"}]}, "> hold: hold must be one of"),
        ({"wiring_test": "metre"}, "wiring_test: wiring_test must be off, on or meter"),
        ({"id": "a b"}, "id: id must be"),
        ({"driver": "pigpio"}, "driver: driver must be one of"),
        ({"reset": 11}, "reset: GPIO11 is both"),
        ({"discovery": "maybe"}, "discovery: discovery must be"),
        ({"glyphs": ["tree"]}, "glyphs: each glyph needs"),
        ({"mqtt": {"host": "mqtt://me:31337@broker"}}, "mqtt > host: host must be"),
        ({"mqtt": {"username": "me", "password": "31337"}}, "mqtt > host: host is empty"),
        ({"mqtt": {"host": "a", "password": "31337"}}, "mqtt > password: .* needs a username"),
    ],
)
def test_a_mistake_names_its_field(fields, message):
    with pytest.raises(ConfigError, match=f"^the app's configuration, .*{message}") as caught:
        read(**fields)
    assert "31337" not in str(caught.value)
    assert "[" not in str(caught.value)  # a [table] exists only in the file


def test_a_damaged_file_is_not_quoted(tmp_path):
    (tmp_path / "options.json").write_text(json.dumps(EVERY_FIELD).replace('"31337"', "'31337'"))
    with pytest.raises(ConfigError, match=r"options\.json is not JSON") as caught:
        load_options(tmp_path)
    assert "31337" not in str(caught.value)


JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=3,
)


@settings(max_examples=300)
@given(st.data(), JSON)
def test_any_value_in_any_field_is_read_or_refused_in_one_line(data, value):
    form = copy.deepcopy(EVERY_FIELD)
    section = data.draw(st.sampled_from([form, form["mqtt"], *form["displays"], *form["buttons"]]))
    section[data.draw(st.sampled_from(list(section)))] = value
    try:
        config, message = parse_options(form, Path("/data")).config, ""
    except ConfigError as error:
        config, message = None, str(error)
    assert config.modules if config else message.startswith("the app's configuration")
    assert message.isprintable()


def field_paths(fields, nested):
    for name, field in fields.items():
        yield (name,)
        yield from ((name, inner) for inner in nested(field))


def form_fields():
    def nested(field):
        group = field[0] if isinstance(field, list) else field
        return group if isinstance(group, dict) else ()

    return set(field_paths(MANIFEST["schema"], nested))


def test_the_form_has_exactly_the_fields_that_are_read():
    expected = {(name,) for name in options.FIELDS}
    expected |= {("displays", name) for name in options.DISPLAY_FIELDS}
    expected |= {("buttons", name) for name in options.BUTTON_FIELDS}
    expected |= {("mqtt", name) for name in options.MQTT_FIELDS}
    assert form_fields() == expected


@pytest.mark.parametrize("language", ["en", "de", "fr", "es", "nl"])
def test_every_field_has_a_label_that_contains_its_key(language):
    texts = yaml.safe_load((APP / f"translations/{language}.yaml").read_bytes())["configuration"]
    assert set(field_paths(texts, lambda field: field.get("fields", ()))) == form_fields()
    for *group, key in form_fields():
        field = texts[group[0]]["fields"][key] if group else texts[key]
        assert key in field["name"].lower()
        assert field["description"]


def test_every_field_is_documented():
    manual = (APP / "DOCS.md").read_text(encoding="utf-8")
    assert [path for path in form_fields() if f"`{path[-1]}`" not in manual] == []


def test_the_app_has_the_projects_version_and_pins():
    assert MANIFEST["version"] == __version__
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
    needed = [*project["dependencies"], *project["optional-dependencies"]["gpiod"]]
    names = {re.match(r"[\w-]+", requirement)[0] for requirement in needed}
    pins = (PROJECT / "requirements/bridge.txt").read_text().splitlines()
    listed = (APP / "requirements.txt").read_text().splitlines()[1:]
    assert listed == [pin for pin in pins if pin.partition("==")[0] in names]
    assert len(listed) == len(names)


def test_the_app_asks_for_nothing_more_than_it_needs():
    descriptive = {"name", "version", "slug", "description", "arch", "startup", "options", "schema"}
    assert set(MANIFEST) - descriptive == {"services", "gpio", "devices"}
    assert MANIFEST["services"] == ["mqtt:want"]
    assert all(device.startswith("/dev/spidev") for device in MANIFEST["devices"])
