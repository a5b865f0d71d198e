# This folder is a Home Assistant app. scd_bridge/config/options.py reads its options.
name: SCD Display bridge
version: "0.4.0"
slug: scd_bridge
description: Drives OSRAM/Siemens SCD LED displays that are wired to this machine's GPIO pins
arch:
  - aarch64
  - amd64
# The saved picture shows without waiting for Home Assistant to start.
startup: services
services:
  - mqtt:want
gpio: true
# No devicetree: with it, the Supervisor cannot start the app on a machine that has none.
# These exist only if SPI has been turned on. The Supervisor skips a device that is missing.
devices:
  - /dev/spidev0.0
  - /dev/spidev0.1
  - /dev/spidev1.0
  - /dev/spidev1.1
  - /dev/spidev1.2

options:
  displays:
    - name: Hall
      part: SCD5583A
      load: "8"
  buttons: []
  wiring_test: "off"
  driver: auto
  id: home
  discovery: false
  offline_icon: offline
  mqtt: {}

schema:
  displays:
    - name: str
      part: str
      # Unlike str, match also accepts a bare number from the YAML editor.
      load: match(.+)
      rotation: list(0|90|180|270)?
      reverse: bool?
      # The YAML editor turns 0xB0 into 176, which a list of choices would have to show.
      address_base: match(.*)?
      max_brightness: int(1,255)?
      key: str?
  buttons:
    - name: str
      pin: int(0,53)
      display: match(.*)?
      press: list(next|previous|acknowledge|toggle|none)?
      hold: list(next|previous|acknowledge|toggle|none)?
      key: str?
  # This is no list of choices either, so that true and false are taken.
  wiring_test: match(.*)?
  driver: list(auto|gpiod|spi|simulated)
  id: str
  discovery: bool
  data: int(0,53)?
  clock: int(0,53)?
  reset: int(0,53)?
  mux_clock_leader: int(0,53)?
  speed_hz: int(10000,5000000)?
  chip: str?
  language: str?
  offline_icon: str?
  glyphs:
    - str?
  mqtt:
    host: str?
    port: port?
    username: str?
    password: password?
    tls: bool?
    verify_host: bool?
    protocol: list(auto|5|3.1.1)?
    keepalive: int(2,1200)?
    prefix: str?
    discovery_prefix: str?
