# Model-made translation of en.yaml.
configuration:
  displays:
    name: Displays
    description: Voeg voor elk display een item toe. Een display is één module, of meerdere
      modules naast elkaar.
    fields:
      name:
        name: Naam (name)
        description: De naam van het display in Home Assistant. Als je het hier hernoemt,
          wordt het een nieuw display zonder zijn pagina's en tekst, tenzij je eerst hieronder
          de oude sleutel invult. Als je het apparaat in Home Assistant hernoemt, blijft alles
          bewaard.
      part:
        name: Typenummer (part)
        description: Zoals op de module staat, bijvoorbeeld SCD5583A, SCD55100A, SCDV5542 of
          SCDQ5541P. Geef bij verschillende modules één nummer per module op, met komma's
          ertussen. Licht een module op zonder een hele tekst te tonen, voer dan de
          bedradingstest uit.
      load:
        name: LOAD-pinnen
        description: Het GPIO-nummer van de LOAD-draad van elke module, in leesvolgorde, bijvoorbeeld
          8 of 8, 7. Dit is niet de plaats op de header.
      rotation:
        name: Draaiing (rotation)
        description: Hoeveel graden de modules met de klok mee gedraaid zijn.
      reverse:
        name: Omgekeerde volgorde (reverse)
        description: Zet dit aan als de tekens van elke module achterstevoren staan.
      address_base:
        name: Eerste adres (address_base)
        description: Laat dit leeg, tenzij de bedradingstest een ander adres toont, bijvoorbeeld
          B0.
      max_brightness:
        name: Hoogste helderheid (max_brightness)
        description: Van 1 tot 255. Niets wordt feller getoond, ook een alarm niet.
      key:
        name: Sleutel (key)
        description: Identificeert het display in MQTT-topics en in Home Assistant. Is hij
          leeg, dan wordt hij uit de naam gemaakt, dus Grote kamer heeft de sleutel grote_kamer.
          Het logboek noemt de sleutels.
  buttons:
    name: Knoppen (buttons)
    description: Optioneel. Voeg voor elke drukknop een item toe. Sluit hem zonder weerstand aan
      tussen een GPIO-pin en massa.
    fields:
      name:
        name: Naam (name)
        description: De naam van de knop in Home Assistant. Als je hem hier hernoemt, wordt het
          een nieuwe knop, tenzij je hieronder eerst de oude sleutel invult.
      pin:
        name: GPIO-pin
        description: Het GPIO-nummer van de draad van de knop, bijvoorbeeld 17. Dit is niet de
          positie op de header.
      display:
        name: Display
        description: De naam of de sleutel van het display dat de knop bedient. Als dit leeg is,
          bedient hij alle displays.
      press:
        name: Kort drukken (press)
        description: next en previous bladeren, acknowledge bevestigt een alarm, toggle zet het
          display aan of uit, en none meldt het alleen aan Home Assistant. De standaard is next.
      hold:
        name: Lang drukken (hold)
        description: Wat er gebeurt als je de knop ingedrukt houdt. De standaard is acknowledge.
      key:
        name: Sleutel (key)
        description: Identificeert de knop in MQTT en in Home Assistant. Als dit leeg is, wordt
          de sleutel van de naam gemaakt. Hal boven heeft dan de sleutel hal_boven.
  wiring_test:
    name: Bedradingstest (wiring_test)
    description: Blijft een display donker of ziet het er verkeerd uit, vul dan on in, sla op,
      herstart de app en volg het logboek. Vul meter in om ook elke draad met een multimeter te
      controleren. Er wordt niets anders getoond totdat je weer off invult.
  driver:
    name: Stuurprogramma (driver)
    description: Houd auto aan. Op een machine zonder pinnen, zoals een pc of een Home Assistant
      Green, worden de displays dan gesimuleerd. Kies simulated om ook op een Raspberry Pi alles
      zonder hardware te proberen.
  id:
    name: Bridge-ID
    description: Wijzig dit alleen als een andere bridge op je broker dezelfde ID heeft. Na
      een wijziging vindt Home Assistant een nieuwe bridge.
  discovery:
    name: MQTT-discovery
    description: Zet dit alleen aan als je de integratie SCD Display niet installeert. Met
      beide verschijnt elk display dubbel.
  data:
    name: DATA-pin
    description: Het GPIO-nummer van de DATA-draad. Standaard 10.
  clock:
    name: Klokpin (clock)
    description: Het GPIO-nummer van de SDCLK-draad. Standaard 11.
  reset:
    name: Resetpin (reset)
    description: Het GPIO-nummer van de RST-draad. Laat leeg als RST niet op een GPIO is aangesloten.
  mux_clock_leader:
    name: Module met de gedeelde klok (mux_clock_leader)
    description: Als de CLK I/O-pinnen van de modules verbonden zijn, vul dan de LOAD-pin
      in van de module die de klok levert.
  speed_hz:
    name: SPI-snelheid (speed_hz)
    description: In hertz, alleen voor het stuurprogramma spi. Standaard 1000000.
  chip:
    name: GPIO-chip
    description: Alleen voor een bord dat geen Raspberry Pi is. Het logboek noemt de namen
      van de chips.
  language:
    name: Taal (language)
    description: Voor de namen van dagen en maanden in een klok die via MQTT wordt gestuurd,
      bijvoorbeeld nl. Standaard en.
  offline_icon:
    name: Offline-pictogram (offline_icon)
    description: Verschijnt als de broker een minuut onbereikbaar is, omdat de tekst verouderd
      kan zijn. Vul none in voor geen pictogram.
  glyphs:
    name: Eigen tekens (glyphs)
    description: 'Elk heeft een naam en vijf rijen van vijf punten, bijvoorbeeld tree: ..#..
      .###. ##### ..#.. ..#..'
  mqtt:
    name: MQTT-broker
    description: Laat dit leeg om de app Mosquitto broker te gebruiken.
    fields:
      host:
        name: Host
        description: De naam of het adres van je eigen broker, zonder mqtt:// en zonder poort.
      port:
        name: Poort (port)
        description: Standaard 1883, of 8883 met TLS.
      username:
        name: Gebruikersnaam (username)
        description: Alleen voor je eigen broker.
      password:
        name: Wachtwoord (password)
        description: Alleen voor je eigen broker.
      tls:
        name: TLS
        description: Het certificaat van de broker moet van een openbare certificaatautoriteit
          komen.
      verify_host:
        name: Naam in het certificaat controleren (verify_host)
        description: De naam wordt gecontroleerd, tenzij je dit uitzet.
      protocol:
        name: Protocol
        description: De standaard, auto, probeert MQTT 5 en daarna 3.1.1.
      keepalive:
        name: Keepalive
        description: In seconden. Standaard 4.
      prefix:
        name: Topic-voorvoegsel (prefix)
        description: Home Assistant vindt de bridge alleen zelf met de standaard, scd.
      discovery_prefix:
        name: Discovery-voorvoegsel (discovery_prefix)
        description: Standaard homeassistant.
