# Model-made translation of en.yaml.
configuration:
  displays:
    name: Afficheurs (displays)
    description: Ajoutez un élément par afficheur. Un afficheur est un module, ou plusieurs
      modules côte à côte.
    fields:
      name:
        name: Nom (name)
        description: Le nom de l'afficheur dans Home Assistant. Si vous le renommez ici, il
          devient un nouvel afficheur, sans ses pages ni son texte, sauf si vous saisissez
          d'abord son ancienne clé ci-dessous. Renommer l'appareil dans Home Assistant conserve
          tout.
      part:
        name: Référence (part)
        description: Telle qu'imprimée sur le module, par exemple SCD5583A, SCD55100A, SCDV5542
          ou SCDQ5541P. Si les modules diffèrent, indiquez-en une par module, séparées par des
          virgules. Si un module s'allume sans afficher de texte entier, lancez le test de
          câblage.
      load:
        name: Broches LOAD
        description: Le numéro GPIO du fil LOAD de chaque module, dans l'ordre de lecture,
          par exemple 8 ou 8, 7. Ce n'est pas la position sur le connecteur.
      rotation:
        name: Rotation
        description: De combien de degrés les modules sont tournés dans le sens horaire.
      reverse:
        name: Ordre inversé (reverse)
        description: À activer si les caractères de chaque module apparaissent dans l'ordre
          inverse.
      address_base:
        name: Première adresse (address_base)
        description: Laissez vide, sauf si le test de câblage affiche une autre adresse, par
          exemple B0.
      max_brightness:
        name: Luminosité maximale (max_brightness)
        description: De 1 à 255. Rien n'est affiché plus fort, pas même une alarme.
      key:
        name: Clé (key)
        description: Identifie l'afficheur dans les sujets MQTT et dans Home Assistant. Si
          elle est vide, elle est tirée du nom, donc Salle à manger a la clé salle_a_manger.
          Le journal indique les clés.
  buttons:
    name: Boutons (buttons)
    description: Facultatif. Ajoutez un élément par bouton-poussoir. Branchez-le entre une
      broche GPIO et la masse, sans résistance.
    fields:
      name:
        name: Nom (name)
        description: Le nom du bouton dans Home Assistant. Si vous le renommez ici, il devient
          un nouveau bouton, sauf si vous saisissez d'abord son ancienne clé ci-dessous.
      pin:
        name: Broche GPIO (pin)
        description: Le numéro GPIO du fil du bouton, par exemple 17. Ce n'est pas la position
          sur le connecteur.
      display:
        name: Afficheur (display)
        description: Le nom ou la clé de l'afficheur que le bouton commande. Si le champ est
          vide, il les commande tous.
      press:
        name: Appui court (press)
        description: next et previous changent de page, acknowledge acquitte une alarme, toggle
          allume ou éteint l'afficheur, et none ne fait que prévenir Home Assistant. La valeur
          par défaut est next.
      hold:
        name: Appui long (hold)
        description: L'effet d'un appui maintenu. La valeur par défaut est acknowledge.
      key:
        name: Clé (key)
        description: Identifie le bouton dans MQTT et dans Home Assistant. Si elle est vide,
          elle est tirée du nom. Porte garage a ainsi la clé porte_garage.
  wiring_test:
    name: Test de câblage (wiring_test)
    description: Si un afficheur reste éteint ou s'affiche mal, saisissez on, enregistrez,
      redémarrez l'application et suivez son journal. Saisissez meter pour vérifier aussi chaque
      fil au multimètre. Rien d'autre n'est affiché tant que vous n'avez pas remis off.
  driver:
    name: Pilote (driver)
    description: Gardez auto. Sur une machine sans broches, comme un PC ou un Home Assistant
      Green, les afficheurs sont alors simulés. Choisissez simulated pour tout essayer sans
      matériel sur un Raspberry Pi aussi.
  id:
    name: ID du pont
    description: À changer seulement si un autre pont de votre broker a le même ID. Après
      un changement, Home Assistant découvre un nouveau pont.
  discovery:
    name: Découverte MQTT (discovery)
    description: À activer seulement si vous n'installez pas l'intégration SCD Display. Avec
      les deux, chaque afficheur apparaît en double.
  data:
    name: Broche DATA
    description: Le numéro GPIO du fil DATA. Par défaut, 10.
  clock:
    name: Broche d'horloge (clock)
    description: Le numéro GPIO du fil SDCLK. Par défaut, 11.
  reset:
    name: Broche de réinitialisation (reset)
    description: Le numéro GPIO du fil RST. Laissez vide si RST n'est pas relié à un GPIO.
  mux_clock_leader:
    name: Module de l'horloge commune (mux_clock_leader)
    description: Si les broches CLK I/O des modules sont reliées, saisissez la broche LOAD
      du module qui cadence les autres.
  speed_hz:
    name: Vitesse SPI (speed_hz)
    description: En hertz, pour le pilote spi seulement. Par défaut, 1000000.
  chip:
    name: Puce GPIO (chip)
    description: Seulement pour une carte autre qu'un Raspberry Pi. Le journal indique les
      noms des puces.
  language:
    name: Langue (language)
    description: Pour les noms des jours et des mois d'une horloge envoyée par MQTT, par exemple
      fr. Par défaut, en.
  offline_icon:
    name: Icône hors ligne (offline_icon)
    description: Affichée quand le broker est injoignable depuis une minute, car le texte
      peut être périmé. Saisissez none pour n'avoir aucune icône.
  glyphs:
    name: Vos propres glyphes (glyphs)
    description: 'Chacun a un nom et cinq lignes de cinq points, par exemple tree: ..#.. .###.
      ##### ..#.. ..#..'
  mqtt:
    name: Broker MQTT
    description: Laissez vide pour utiliser l'application Mosquitto broker.
    fields:
      host:
        name: Hôte (host)
        description: Le nom ou l'adresse de votre propre broker, sans mqtt:// ni port.
      port:
        name: Port
        description: Par défaut 1883, ou 8883 avec TLS.
      username:
        name: Nom d'utilisateur (username)
        description: Seulement pour votre propre broker.
      password:
        name: Mot de passe (password)
        description: Seulement pour votre propre broker.
      tls:
        name: TLS
        description: Le certificat du broker doit provenir d'une autorité de certification
          publique.
      verify_host:
        name: Vérifier le nom du certificat (verify_host)
        description: Le nom est vérifié, sauf si vous désactivez ceci.
      protocol:
        name: Protocole (protocol)
        description: Par défaut, auto essaie MQTT 5 puis 3.1.1.
      keepalive:
        name: Keepalive
        description: En secondes. Par défaut, 4.
      prefix:
        name: Préfixe des sujets (prefix)
        description: Home Assistant ne trouve le pont tout seul qu'avec la valeur par défaut,
          scd.
      discovery_prefix:
        name: Préfixe de découverte (discovery_prefix)
        description: Par défaut, homeassistant.
