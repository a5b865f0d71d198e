# This folder is a Home Assistant app. scd_bridge/config/options.py reads its options.
name: SCD Display bridge
version: "0.3.0"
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
devicetree: true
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
  driver: auto
  id: home
  discovery: false
  offline_icon: wifi
  mqtt: {}

schema:
  displays:
    - name: str
      part: str
      # Unlike str, match also accepts a bare number from the YAML editor.
      load: match(.+)
      rotation: list(0|90|180|270)?
      reverse: bool?
      address_base: list(0xA0|0xB0)?
      key: str?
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
