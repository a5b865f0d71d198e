# Model-made translation of en.yaml.
configuration:
  displays:
    name: Displays
    description: Füge für jedes Display einen Eintrag hinzu. Ein Display ist ein Modul oder
      mehrere Module nebeneinander.
    fields:
      name:
        name: Name
        description: Der Name des Displays in Home Assistant. Wenn du es hier umbenennst,
          wird es zu einem neuen Display ohne seine Seiten und seinen Text, außer du trägst
          zuvor unten seinen alten Schlüssel ein. Beim Umbenennen des Geräts in Home Assistant
          bleibt alles erhalten.
      part:
        name: Teilenummer (part)
        description: Wie auf dem Modul aufgedruckt, etwa SCD5583A, SCD55100A, SCDV5542 oder
          SCDQ5541P. Bei verschiedenen Modulen eine Nummer je Modul, mit Kommas getrennt.
          Leuchtet ein Modul, zeigt aber keinen ganzen Text, starte den Verdrahtungstest.
      load:
        name: LOAD-Pins
        description: Die GPIO-Nummer der LOAD-Leitung jedes Moduls in Lesereihenfolge, etwa
          8 oder 8, 7. Das ist nicht die Position auf der Stiftleiste.
      rotation:
        name: Drehung (rotation)
        description: Um wie viel Grad im Uhrzeigersinn die Module eingebaut sind.
      reverse:
        name: Umgekehrte Reihenfolge (reverse)
        description: Einschalten, wenn die Zeichen jedes Moduls rückwärts erscheinen.
      address_base:
        name: Erste Adresse (address_base)
        description: Leer lassen, außer der Verdrahtungstest zeigt eine andere Adresse, etwa B0.
      max_brightness:
        name: Höchste Helligkeit (max_brightness)
        description: Von 1 bis 255. Nichts wird heller angezeigt, auch kein Alarm.
      key:
        name: Schlüssel (key)
        description: Kennzeichnet das Display in MQTT-Topics und in Home Assistant. Bleibt
          er leer, wird er aus dem Namen gebildet, Große Küche hat also den Schlüssel grosse_kuche.
          Das Protokoll nennt die Schlüssel.
  buttons:
    name: Taster (buttons)
    description: Optional. Füge für jeden Taster einen Eintrag hinzu. Schließe ihn ohne
      Widerstand zwischen einem GPIO-Pin und Masse an.
    fields:
      name:
        name: Name
        description: Der Name des Tasters in Home Assistant. Wenn du ihn hier umbenennst, wird
          er ein neuer Taster, außer du trägst zuerst unten seinen alten Schlüssel ein.
      pin:
        name: GPIO-Pin
        description: Die GPIO-Nummer der Leitung des Tasters, etwa 17. Das ist nicht die
          Position auf der Stiftleiste.
      display:
        name: Display
        description: Der Name oder der Schlüssel des Displays, das der Taster bedient. Ist das
          Feld leer, bedient er alle Displays.
      press:
        name: Kurzer Druck (press)
        description: next und previous blättern, acknowledge quittiert einen Alarm, toggle
          schaltet das Display ein oder aus, und none meldet den Druck nur an Home Assistant.
          Standard ist next.
      hold:
        name: Langer Druck (hold)
        description: Was das Gedrückthalten des Tasters bewirkt. Standard ist acknowledge.
      key:
        name: Schlüssel (key)
        description: Kennzeichnet den Taster in MQTT und in Home Assistant. Ist das Feld leer,
          wird er aus dem Namen gebildet. Flur oben hat dann den Schlüssel flur_oben.
  wiring_test:
    name: Verdrahtungstest (wiring_test)
    description: Bleibt ein Display dunkel oder sieht es falsch aus, trage on ein, speichere,
      starte die App neu und folge ihrem Protokoll. Mit meter prüfst du zusätzlich jede Leitung
      mit einem Multimeter. Bis du wieder off einträgst, wird nichts anderes angezeigt.
  driver:
    name: Treiber (driver)
    description: Behalte auto bei. Auf einem Rechner ohne Pins, etwa einem PC oder einem Home
      Assistant Green, werden die Displays damit simuliert. Mit simulated lässt sich auch auf
      einem Raspberry Pi alles ohne Hardware ausprobieren.
  id:
    name: Bridge-ID
    description: Nur ändern, wenn eine andere Bridge an deinem Broker dieselbe ID hat. Nach
      einer Änderung findet Home Assistant eine neue Bridge.
  discovery:
    name: MQTT-Discovery
    description: Nur einschalten, wenn du die Integration SCD Display nicht installierst.
      Mit beidem erscheint jedes Display doppelt.
  data:
    name: DATA-Pin
    description: Die GPIO-Nummer der DATA-Leitung. Standard ist 10.
  clock:
    name: Takt-Pin (clock)
    description: Die GPIO-Nummer der SDCLK-Leitung. Standard ist 11.
  reset:
    name: Reset-Pin
    description: Die GPIO-Nummer der RST-Leitung. Leer lassen, wenn RST an keinem GPIO hängt.
  mux_clock_leader:
    name: Modul mit dem gemeinsamen Takt (mux_clock_leader)
    description: Sind die CLK-I/O-Pins der Module verbunden, trage den LOAD-Pin des Moduls
      ein, das die anderen taktet.
  speed_hz:
    name: SPI-Geschwindigkeit (speed_hz)
    description: In Hertz, nur für den Treiber spi. Standard ist 1000000.
  chip:
    name: GPIO-Chip
    description: Nur für eine Platine, die kein Raspberry Pi ist. Das Protokoll nennt die
      Namen der Chips.
  language:
    name: Sprache (language)
    description: Für Tages- und Monatsnamen einer Uhr, die per MQTT gesendet wird, etwa de.
      Standard ist en.
  offline_icon:
    name: Offline-Symbol (offline_icon)
    description: Erscheint, wenn der Broker eine Minute lang nicht erreichbar ist, da der
      Text veraltet sein kann. Für kein Symbol none eintragen.
  glyphs:
    name: Eigene Zeichen (glyphs)
    description: 'Jedes hat einen Namen und fünf Zeilen mit je fünf Punkten, etwa tree: ..#..
      .###. ##### ..#.. ..#..'
  mqtt:
    name: MQTT-Broker
    description: Leer lassen, um die App Mosquitto broker zu verwenden.
    fields:
      host:
        name: Host
        description: Name oder Adresse deines eigenen Brokers, ohne mqtt:// und ohne Port.
      port:
        name: Port
        description: Standard ist 1883, mit TLS 8883.
      username:
        name: Benutzername (username)
        description: Nur für deinen eigenen Broker.
      password:
        name: Passwort (password)
        description: Nur für deinen eigenen Broker.
      tls:
        name: TLS
        description: Das Zertifikat des Brokers muss von einer öffentlichen Zertifizierungsstelle
          stammen.
      verify_host:
        name: Namen im Zertifikat prüfen (verify_host)
        description: Der Name wird geprüft, solange du dies nicht ausschaltest.
      protocol:
        name: Protokoll (protocol)
        description: Der Standard auto versucht MQTT 5 und dann 3.1.1.
      keepalive:
        name: Keepalive
        description: In Sekunden. Standard ist 4.
      prefix:
        name: Topic-Präfix (prefix)
        description: Nur mit dem Standard scd findet Home Assistant die Bridge von selbst.
      discovery_prefix:
        name: Discovery-Präfix (discovery_prefix)
        description: Standard ist homeassistant.
