# Model-made translation of en.yaml.
configuration:
  displays:
    name: Pantallas (displays)
    description: Añade un elemento por pantalla. Una pantalla es un módulo, o varios módulos
      seguidos.
    fields:
      name:
        name: Nombre (name)
        description: El nombre de la pantalla en Home Assistant. Si lo cambias aquí, pasa
          a ser una pantalla nueva, sin sus páginas ni su texto, salvo que antes escribas
          abajo su clave anterior. Si cambias el nombre del dispositivo en Home Assistant,
          se conserva todo.
      part:
        name: Referencia (part)
        description: Tal como está impresa en el módulo, por ejemplo SCD5583A, SCD55100A,
          SCDV5542 o SCDQ5541P. Si los módulos son distintos, escribe una por módulo, separadas
          por comas. Si un módulo se enciende pero no muestra un texto entero, haz la prueba de
          cableado.
      load:
        name: Pines LOAD
        description: El número GPIO del cable LOAD de cada módulo, en orden de lectura, por
          ejemplo 8 u 8, 7. No es la posición en el conector.
      rotation:
        name: Giro (rotation)
        description: Cuántos grados están girados los módulos en sentido horario.
      reverse:
        name: Orden inverso (reverse)
        description: Actívalo si los caracteres de cada módulo aparecen en orden inverso.
      address_base:
        name: Primera dirección (address_base)
        description: Déjalo vacío, salvo que la prueba de cableado muestre otra dirección, por
          ejemplo B0.
      max_brightness:
        name: Brillo máximo (max_brightness)
        description: De 1 a 255. Nada se muestra con más brillo, ni siquiera una alarma.
      key:
        name: Clave (key)
        description: Identifica la pantalla en los temas MQTT y en Home Assistant. Si está
          vacía, se forma con el nombre, así que Sala de estar tiene la clave sala_de_estar.
          El registro muestra las claves.
  buttons:
    name: Pulsadores (buttons)
    description: Opcional. Añade un elemento por pulsador. Conéctalo entre un pin GPIO y masa,
      sin resistencia.
    fields:
      name:
        name: Nombre (name)
        description: El nombre del pulsador en Home Assistant. Si lo cambias aquí, pasa a ser un
          pulsador nuevo, salvo que antes escribas abajo su clave anterior.
      pin:
        name: Pin GPIO
        description: El número GPIO del cable del pulsador, por ejemplo 17. No es la posición en
          el conector.
      display:
        name: Pantalla (display)
        description: El nombre o la clave de la pantalla que controla el pulsador. Si está
          vacío, las controla todas.
      press:
        name: Pulsación corta (press)
        description: next y previous pasan de página, acknowledge confirma una alarma, toggle
          enciende o apaga la pantalla, y none solo avisa a Home Assistant. El valor
          predeterminado es next.
      hold:
        name: Pulsación larga (hold)
        description: Lo que ocurre al mantenerlo pulsado. El valor predeterminado es
          acknowledge.
      key:
        name: Clave (key)
        description: Identifica el pulsador en MQTT y en Home Assistant. Si está vacía, se forma
          a partir del nombre. Así, Puerta principal tiene la clave puerta_principal.
  wiring_test:
    name: Prueba de cableado (wiring_test)
    description: Si una pantalla no se enciende o se ve mal, escribe on, guarda, reinicia la
      aplicación y sigue su registro. Escribe meter para comprobar además cada cable con un
      multímetro. No se muestra nada más hasta que vuelvas a escribir off.
  driver:
    name: Controlador (driver)
    description: Deja auto. En un equipo sin pines, como un PC o un Home Assistant Green, las
      pantallas se simulan. Elige simulated para probarlo todo sin hardware también en una
      Raspberry Pi.
  id:
    name: ID del puente
    description: Cámbialo solo si otro puente de tu bróker tiene el mismo ID. Tras un cambio,
      Home Assistant descubre un puente nuevo.
  discovery:
    name: Descubrimiento MQTT (discovery)
    description: Actívalo solo si no instalas la integración SCD Display. Con ambos, cada
      pantalla aparece dos veces.
  data:
    name: Pin DATA
    description: El número GPIO del cable DATA. Por defecto, 10.
  clock:
    name: Pin de reloj (clock)
    description: El número GPIO del cable SDCLK. Por defecto, 11.
  reset:
    name: Pin de reinicio (reset)
    description: El número GPIO del cable RST. Déjalo vacío si RST no está conectado a un
      GPIO.
  mux_clock_leader:
    name: Módulo del reloj común (mux_clock_leader)
    description: Si los pines CLK I/O de los módulos están unidos, escribe el pin LOAD del
      módulo que da el reloj a los demás.
  speed_hz:
    name: Velocidad SPI (speed_hz)
    description: En hercios, solo para el controlador spi. Por defecto, 1000000.
  chip:
    name: Chip GPIO
    description: Solo para una placa que no sea una Raspberry Pi. El registro muestra los
      nombres de los chips.
  language:
    name: Idioma (language)
    description: Para los nombres de días y meses de un reloj enviado por MQTT, por ejemplo
      es. Por defecto, en.
  offline_icon:
    name: Icono sin conexión (offline_icon)
    description: Aparece cuando el bróker lleva un minuto inaccesible, porque el texto puede
      estar desactualizado. Escribe none para no mostrar ninguno.
  glyphs:
    name: Glifos propios (glyphs)
    description: 'Cada uno tiene un nombre y cinco filas de cinco puntos, por ejemplo tree:
      ..#.. .###. ##### ..#.. ..#..'
  mqtt:
    name: Bróker MQTT
    description: Déjalo vacío para usar la aplicación Mosquitto broker.
    fields:
      host:
        name: Host
        description: El nombre o la dirección de tu propio bróker, sin mqtt:// ni puerto.
      port:
        name: Puerto (port)
        description: Por defecto 1883, u 8883 con TLS.
      username:
        name: Usuario (username)
        description: Solo para tu propio bróker.
      password:
        name: Contraseña (password)
        description: Solo para tu propio bróker.
      tls:
        name: TLS
        description: El certificado del bróker debe proceder de una autoridad de certificación
          pública.
      verify_host:
        name: Comprobar el nombre del certificado (verify_host)
        description: El nombre se comprueba salvo que lo desactives.
      protocol:
        name: Protocolo (protocol)
        description: Por defecto, auto prueba MQTT 5 y después 3.1.1.
      keepalive:
        name: Keepalive
        description: En segundos. Por defecto, 4.
      prefix:
        name: Prefijo de los temas (prefix)
        description: Home Assistant solo encuentra el puente por sí mismo con el valor por
          defecto, scd.
      discovery_prefix:
        name: Prefijo de descubrimiento (discovery_prefix)
        description: Por defecto, homeassistant.
