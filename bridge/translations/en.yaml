# Every label contains its field's key, because the log's errors name the key.
configuration:
  displays:
    name: Displays
    description: Add one item for each display. A display is one module, or several modules
      side by side.
    fields:
      name:
        name: Name
        description: The display's name in Home Assistant. If you rename it here, it becomes
          a new display, without its pages and its text, unless you first enter its old key
          below. Renaming the device in Home Assistant keeps everything.
      part:
        name: Part number
        description: As printed on the module, such as SCD5583A, SCD55100A, SCDV5542 or
          SCDQ5541P. If the modules differ, list one for each, with commas. If a module lights
          but shows no whole text, run the wiring test.
      load:
        name: LOAD pins
        description: The GPIO number of each module's LOAD wire, in reading order, such as
          8 or 8, 7. This is not the position on the header.
      rotation:
        name: Rotation
        description: How many degrees clockwise the modules are mounted.
      reverse:
        name: Reverse order
        description: Turn this on if the characters of each module appear backwards.
      address_base:
        name: First address (address_base)
        description: Leave this empty, unless the wiring test shows another address, such as B0.
      max_brightness:
        name: Highest brightness (max_brightness)
        description: From 1 to 255. Nothing is shown brighter than this, not even an alarm.
      key:
        name: Key
        description: Identifies the display in MQTT topics and in Home Assistant. If it is
          empty, it is made from the name, so Living room has the key living_room. The log
          lists the keys.
  buttons:
    name: Buttons
    description: Optional. Add one item for each push button. Wire it between a GPIO pin and
      ground, with no resistor.
    fields:
      name:
        name: Name
        description: The button's name in Home Assistant. If you rename it here, it becomes a
          new button, unless you first enter its old key below.
      pin:
        name: GPIO pin
        description: The GPIO number of the button's wire, such as 17. This is not the position
          on the header.
      display:
        name: Display
        description: The name or the key of the display that the button acts on. If it is empty,
          the button acts on every display.
      press:
        name: Short press
        description: next and previous turn the page, acknowledge answers an alarm, toggle turns
          the display on or off, and none only tells Home Assistant. The default is next.
      hold:
        name: Long press (hold)
        description: What holding the button does. The default is acknowledge.
      key:
        name: Key
        description: Identifies the button in MQTT and in Home Assistant. If it is empty, it is
          made from the name, so Front door has the key front_door.
  wiring_test:
    name: Wiring test (wiring_test)
    description: If a display stays dark or looks wrong, enter on, save, restart the app and
      follow its log. Enter meter to also check each wire with a multimeter. Nothing else is
      shown until you enter off again.
  driver:
    name: Driver
    description: Keep auto. On a machine with no pins, such as a PC or a Home Assistant Green,
      it simulates the displays. Choose simulated to try everything without hardware on a
      Raspberry Pi too.
  id:
    name: Bridge ID
    description: Change this only if another bridge on your broker has the same ID. After
      a change, Home Assistant finds a new bridge.
  discovery:
    name: MQTT discovery
    description: Turn this on only if you do not install the SCD Display integration. With
      both, each display appears twice.
  data:
    name: DATA pin
    description: The GPIO number of the DATA wire. The default is 10.
  clock:
    name: Clock pin
    description: The GPIO number of the SDCLK wire. The default is 11.
  reset:
    name: Reset pin
    description: The GPIO number of the RST wire. Leave it empty if RST is not wired to a
      GPIO.
  mux_clock_leader:
    name: Module with the shared clock (mux_clock_leader)
    description: If the modules' CLK I/O pins are joined, enter the LOAD pin of the module
      that clocks the others.
  speed_hz:
    name: SPI speed (speed_hz)
    description: In hertz, for the spi driver only. The default is 1000000.
  chip:
    name: GPIO chip
    description: Only for a board that is not a Raspberry Pi. The log lists the chips' labels.
  language:
    name: Language
    description: For day and month names in a clock that is sent by MQTT, such as de. The
      default is en.
  offline_icon:
    name: Offline icon (offline_icon)
    description: Shown when the broker has been unreachable for a minute, since the text may
      be out of date. Enter none for no icon.
  glyphs:
    name: Your own glyphs
    description: 'Each has a name and five rows of five dots, such as tree: ..#.. .###. #####
      ..#.. ..#..'
  mqtt:
    name: MQTT broker
    description: Leave this empty to use the Mosquitto broker app.
    fields:
      host:
        name: Host
        description: The name or address of your own broker, without mqtt:// and without a
          port.
      port:
        name: Port
        description: The default is 1883, or 8883 with TLS.
      username:
        name: Username
        description: Only for your own broker.
      password:
        name: Password
        description: Only for your own broker.
      tls:
        name: TLS
        description: The broker's certificate must come from a public certificate authority.
      verify_host:
        name: Check the certificate's name (verify_host)
        description: The name is checked unless you set this to off.
      protocol:
        name: Protocol
        description: The default, auto, tries MQTT 5 and then 3.1.1.
      keepalive:
        name: Keepalive
        description: In seconds. The default is 4.
      prefix:
        name: Topic prefix
        description: Home Assistant finds the bridge by itself only with the default, scd.
      discovery_prefix:
        name: Discovery prefix (discovery_prefix)
        description: The default is homeassistant.
