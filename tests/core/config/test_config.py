"""The configuration, as people write and save it."""

import os
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from scd_bridge.config.reader import load_config, parse_config
from scd_bridge.errors import ConfigError

CLEAN = """\
[bridge]
id = "hall"

[mqtt]
host = "broker.lan"
port = 1884

[bus]
driver = "rpi-gpio"
reset = 25

[displays.status]
name = "Küche"  # süß
part = "SCD5583A"
load = [8, 7]
rotation = 180
address_base = 0xA0
"""


def read(text, **environ):
    raw = text if isinstance(text, bytes) else text.encode()
    return parse_config(raw, Path("/etc/scd/c.toml"), environ)


def meaning(config):
    return config.id, config.mqtt, config.bus, config.displays


def test_a_clean_file():
    config = read(CLEAN)
    assert (config.mqtt.host, config.mqtt.port, config.mqtt.tls) == ("broker.lan", 1884, False)
    assert (config.bus.data, config.bus.clock, config.bus.reset) == (10, 11, 25)
    assert config.displays["status"].name == "Küche"
    assert [(m.part.number, m.load, m.rotation) for m in config.modules] == [
        ("SCD5583A", 8, 180),
        ("SCD5583A", 7, 180),
    ]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_however_it_was_saved(encoding, ending):
    config = read(CLEAN.replace("\n", ending).encode(encoding))
    assert meaning(config) == meaning(read(CLEAN))
    assert ["line 13" in warning for warning in config.warnings] == [True] * (encoding == "cp1252")


def test_a_pin_that_is_not_on_the_header_gets_a_warning():
    [warning] = read(CLEAN.replace("[8, 7]", "[8, 40]")).warnings
    assert warning.startswith("GPIO40 is not on a Pi's header")


def test_one_line_in_a_code_page_does_not_spoil_the_others():
    config = read(CLEAN.encode() + "# süß\n".encode("cp1252"))
    assert (config.displays["status"].name, config.warnings) == ("Küche", ())


@pytest.mark.parametrize("name", ["Lab 👩\u200d🔬", "می\u200cشود"])
def test_a_name_may_have_joiners(name):
    assert read(CLEAN.replace("Küche", name)).displays["status"].name == name


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("SCD5583A", "scd5583a"),
        ("SCD5583A", " SCD 5583-A "),
        ("[8, 7]", '["GPIO8", "bcm 7"]'),
        ("1884", '" 1884"'),
        ("1884", "1884.0"),
        ("rpi-gpio", "RPi.GPIO"),
        ("180", '"180"'),
        ("0xA0", '"a0"'),
    ],
)
def test_however_it_was_spelt(clean, typed):
    assert meaning(read(CLEAN.replace(clean, typed))) == meaning(read(CLEAN))


@pytest.mark.parametrize(
    ("clean", "typed", "message"),
    [
        ('"hall"', "“hall”", "line 2: it has curly quotes"),
        ("port = ", "port\u00a0= ", r"line 6: it has an invisible character \(no-break space\)"),
        ('"SCD5583A"', "SCD5583A", 'line 14: .* text in "quotes"'),
        ("rotation", "rotaton", "line 16: unknown key 'rotaton' .* did you mean 'rotation'"),
        ("[displays.", "[display.", "unknown key 'display' .* did you mean 'displays'"),
        ("port = 1884", "port = 1\nport = 2", "line 7: this was already set"),
        ("[8, 7]", "[8, 25]", "line 15: GPIO25 is both the bus's reset and a LOAD of 'status'"),
        ("[8, 7]", "[8, 8]", "line 15: GPIO8 is a LOAD of 'status' twice"),
        ("reset = 25", "reset = 11", "line 10: GPIO11 is both the bus's clock and the bus's reset"),
        ("[8, 7]", '"pin 24"', "line 15: load must be a BCM pin number"),
        ("[8, 7]", "[]", "line 15: load must not be an empty list"),
        ("[8, 7]", str(list(range(26, 43))), "line 15: a bus takes 16 modules"),
        ("load = [8, 7]", "", "line 12: display 'status' has no load"),
        ('"SCD5583A"', '"SCDQ5540"', "line 14: part must be one of"),
        ('"SCD5583A"', str(["SCD5583A"] * 3), "line 14: part lists 3 values but load lists 2"),
        ("180", "45", "line 16: rotation must be 0, 90, 180 or 270"),
        ("0xA0", "0xBC", "line 17: address_base puts a character past 0xBF"),
        ("1884", "70000", "line 6: port must be a whole number"),
        ("broker.lan", "broker.lan:1883", "line 5: host must be a name or an address alone"),
        ('"hall"', '"a/b"', "line 2: id must be"),
        ("port = 1884", 'prefix = "a/#"', "line 6: prefix must be"),
        ("port = 1884", 'password = "x"', "line 6: .* needs a username"),
        ("port = 1884", 'password_file = "none"', "line 6: cannot read /etc/scd/none"),
        ("port = 1884", 'tls = false\nca_file = "a"', "line 6: tls is off"),
        ("reset = 25", "mux_clock_leader = 9", "line 10: GPIO9 is no module's LOAD"),
        ("displays.status", 'displays."a b"', "line 12: a display's key must be"),
        ("displays.status", "displays", "line 13: 'name' is not a table"),
        ("[displays.status]", "[[displays.status]]", "line 12: 'status' is not a table"),
        ("[bus]", '[glyphs]\nx = "##"\n[bus]', "line 9: x must have five rows"),
        (CLEAN, "", "there is no display"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_named_with_its_place(clean, typed, message):
    with pytest.raises(ConfigError, match=f"^/etc/scd/c.toml.*{message}"):
        read(CLEAN.replace(clean, typed))


@pytest.mark.parametrize(
    "line",
    [
        "password = “31337”",
        "password = 31337",
        'password = "31337',
        'pasword = "31337"',
        'password = "31337\\q"',
        'host = "mqtt://me:31337@broker"',
    ],
)
def test_no_error_quotes_the_password(line):
    with pytest.raises(ConfigError) as caught:
        read(CLEAN.replace('host = "broker.lan"', f'username = "me"\n{line}'))
    assert "31337" not in str(caught.value)


def test_the_password_from_a_file_the_environment_or_systemd(tmp_path):
    file = tmp_path / "c.toml"
    file.write_text(CLEAN.replace("port = 1884", 'username = "me"'))
    assert load_config(file, {"SCD_MQTT_PASSWORD": "env"}).mqtt.password.value == "env"
    file.write_text(CLEAN.replace("port = 1884", 'username = "me"\npassword_file = "secret"'))
    (tmp_path / "secret").write_bytes("\ufeff pä ss\r\n".encode())
    config = load_config(file, {"SCD_MQTT_PASSWORD": "env"})
    assert (config.mqtt.password.value, "pä ss" in repr(config)) == (" pä ss", False)
    (tmp_path / "password_file").write_text("copy")
    assert load_config(file, {"CREDENTIALS_DIRECTORY": str(tmp_path)}).mqtt.password.value == "copy"


@pytest.mark.parametrize(
    ("key", "environ", "expected"),
    [
        ("", {"HOME": "/home/pi"}, "/home/pi/.local/state/scd-bridge/hall.json"),
        ("", {"XDG_STATE_HOME": "/x"}, "/x/scd-bridge/hall.json"),
        ("", {"XDG_STATE_HOME": "/x", "STATE_DIRECTORY": "/s"}, "/s/state.json"),
        ('state_file = "a.json"', {}, "/etc/scd/a.json"),
        ('state_file = "a.json"', {"STATE_DIRECTORY": "/s"}, "/s/a.json"),
        ('state_file = "/a.json"', {"STATE_DIRECTORY": "/s"}, "/a.json"),
    ],
)
def test_where_the_state_goes(key, environ, expected):
    assert read(CLEAN.replace("[bridge]", f"[bridge]\n{key}"), **environ).state_file == Path(
        expected
    )


VALUES = [
    "1",
    "-1",
    "nan",
    "inf",
    "true",
    '""',
    '"\\u0000"',
    '"~nobody-here/x"',
    "[]",
    "[[1]]",
    "{}",
]
VALUES += ["{a = 1}", "1979-05-27", "9" * 5000, "0x" + "F" * 5000, "[" * 2000, '"\\u001b[2J"']
KEYS = "id state_file host port prefix username password ca_file key_file tls protocol keepalive "
KEYS += "driver data chip speed_hz mux_clock_leader name part load reverse rotation address_base"


@settings(max_examples=int(os.environ.get("SCD_FUZZ", 600)))
@given(
    st.integers(0, 17),
    st.booleans(),
    st.binary()
    | st.text().map(str.encode)
    | st.builds("{} = {}".format, st.sampled_from(KEYS.split()), st.sampled_from(VALUES)).map(
        str.encode
    ),
)
def test_fuzz(at, replace, line):
    lines = CLEAN.encode().split(b"\n")
    lines[at : at + replace] = [line]
    try:
        config, message = read(b"\n".join(lines)), ""
    except ConfigError as error:
        config, message = None, str(error)
    assert config.modules if config else message.startswith("/etc/scd/c.toml")
    assert message.isprintable()


@pytest.mark.parametrize("key", KEYS.split())
def test_every_key_with_every_odd_value(key):
    tables = {"id state_file": "bridge", "driver data chip speed_hz mux_clock_leader": "bus"}
    tables["name part load reverse rotation address_base"] = "displays.status"
    table = next((name for keys, name in tables.items() if key in keys.split()), "mqtt")
    without = "\n".join(line for line in CLEAN.split("\n") if not line.startswith(f"{key} "))
    refused = []
    for value in VALUES:
        try:
            read(without.replace(f"[{table}]", f"[{table}]\n{key} = {value}"))
        except ConfigError as error:
            refused.append(str(error))
    assert len(refused) > 10
    assert all(message.isprintable() and len(message) < 400 for message in refused)


def test_places_on_the_header_in_place_of_gpio_numbers_get_a_warning():
    text = '[bus]\ndata = 19\nclock = 23\n[displays.a]\npart = "SCD5583A"\nload = 24'
    data, clock = parse_config(text.encode(), Path("c.toml"), {}).warnings
    assert "if the wire is on header pin 19, set data to 10" in data
    assert "if the wire is on header pin 23, set clock to 11" in clock
