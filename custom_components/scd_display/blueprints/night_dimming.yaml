blueprint:
  name: "SCD Display: night dimming"
  description: >-
    Sets the brightness of displays from fixed times, the sun or a light sensor. It can also turn
    them off while nobody is there. It never turns on a display that a person turned off.
  domain: automation
  input:
    displays:
      name: Displays
      selector:
        entity:
          multiple: true
          filter:
            integration: scd_display
            domain: light
    follow:
      name: What decides when it is night
      default: times
      selector:
        select:
          options:
            - label: The two times below
              value: times
            - label: Sunset and sunrise
              value: sun
    night:
      name: Night starts
      default: "22:00:00"
      selector:
        time:
    day:
      name: Day starts
      default: "07:00:00"
      selector:
        time:
    night_brightness:
      name: Brightness at night
      description: 0 turns the displays off.
      default: 7
      selector: &percent
        number:
          min: 0
          max: 100
          unit_of_measurement: "%"
    day_brightness:
      name: Brightness by day
      default: 53
      selector: *percent
    light_section:
      name: Light sensor
      icon: mdi:brightness-auto
      collapsed: true
      input:
        light_sensor:
          name: Light sensor
          description: >-
            While it has a reading, it is used in place of the times or the sun. Of several
            sensors, the brightest counts.
          default: []
          selector:
            entity:
              multiple: true
              filter:
                domain: sensor
                device_class: illuminance
        dark_lux:
          name: Dark
          description: In less light than this, the displays have their night brightness.
          default: 5
          selector: &lux
            number:
              min: 1
              max: 100000
              mode: box
              unit_of_measurement: lx
        bright_lux:
          name: Bright
          description: In more light than this, the displays have their day brightness.
          default: 150
          selector: *lux
    presence_section:
      name: Off while nobody is there
      icon: mdi:motion-sensor
      collapsed: true
      input:
        presence:
          name: Presence
          description: Somebody is there while any of these is on or at home.
          default: []
          selector:
            entity:
              multiple: true
              filter:
                domain: [binary_sensor, device_tracker, group, input_boolean, person]
        away_minutes:
          name: Turn off after
          default: 5
          selector:
            number:
              min: 0
              max: 240
              unit_of_measurement: min

# Each run works out the brightness from the present states, so it may replace an earlier run.
mode: restart

trigger_variables:
  follow: !input follow

triggers:
  - trigger: time
    at:
      - !input night
      - !input day
  - trigger: state
    entity_id: sun.sun
    to: [above_horizon, below_horizon]
    enabled: "{{ follow == 'sun' }}"
  - trigger: state
    entity_id: !input light_sensor
    to: ~
    id: light_changed
  - trigger: state
    entity_id: !input presence
    to: ~
  - trigger: state
    entity_id: !input displays
    from: "off"
    to: "on"
    id: turned_on
  # These catch up with a change that came while a display or Home Assistant was away.
  - trigger: state
    entity_id: !input displays
    not_from: ["on", "off"]
    to: ["on", "off"]
  - trigger: homeassistant
    event: start
  - trigger: event
    event_type: automation_reloaded

variables:
  displays: !input displays
  night_brightness: !input night_brightness
  day_brightness: !input day_brightness
  light_sensor: !input light_sensor
  dark_lux: !input dark_lux
  bright_lux: !input bright_lux
  presence: !input presence
  away_minutes: !input away_minutes
  night: !input night
  day: !input day
  cause: "{{ trigger.get('id') }}"
  full_lux: "{{ [bright_lux, dark_lux + 1] | max }}"
  # The light before and after a change, between Dark and Bright. 0 stands for no reading.
  lux_change: >-
    {% set found = namespace(lux=[]) %}
    {% for state in [trigger.get('from_state'), trigger.get('to_state')] %}
      {% set has_reading = cause == 'light_changed' and state and state.state | is_number %}
      {% set found.lux = found.lux + [[dark_lux, state.state | float, full_lux] | median if has_reading else 0] %}
    {% endfor %}
    {{ found.lux }}
  lux_ratio: "{{ lux_change | max / lux_change | min if lux_change | min else 0 }}"
  # A sensor that has no reading does not prove that nobody is there.
  nobody: >-
    {{ presence | length > 0 and presence | expand | map(attribute='state')
       | select('in', ['on', 'home', 'unavailable', 'unknown']) | list == [] }}

conditions:
  - alias: Light that only drifts, as at dusk, does not restart the wait below
    condition: template
    value_template: "{{ not (0 < lux_ratio < 1.2 and this.attributes.get('current')) }}"

actions:
  - alias: Wait for steady light, unless a lamp was switched. A television restarts this wait.
    if: "{{ cause == 'light_changed' and lux_change[0] > 0 and lux_ratio < 10 and not nobody }}"
    then:
      - delay: 60
  - variables:
      # From 0 at night to 1 by day.
      daylight: 1
  - if:
      - condition: time
        after: !input night
        before: !input day
    then:
      - variables:
          daylight: 0
  - variables:
      follows_sun: "{{ follow == 'sun' and has_value('sun.sun') }}"
      daylight: >-
        {% set readings = light_sensor | expand | map(attribute='state') | select('is_number') | list %}
        {% if readings %}
          {# The eye judges light by ratios, so the scale is logarithmic. #}
          {% set lux = [dark_lux, readings | map('float') | max, full_lux] | median %}
          {{ (log(lux / dark_lux) / log(full_lux / dark_lux)) | round(2) }}
        {% elif follows_sun %}
          {{ 1 if is_state('sun.sun', 'above_horizon') else 0 }}
        {% else %}
          {{ daylight }}
        {% endif %}
      brightness: "{{ (night_brightness + (day_brightness - night_brightness) * daylight) | round }}"
      seconds_until_off: >-
        {% set left_at = presence | expand | map(attribute='last_changed') | max | default(now()) %}
        {{ away_minutes * 60 - (now() - left_at).total_seconds() }}
      # The room has just become dark, or bright.
      light_turned: "{{ cause == 'light_changed' and daylight in [0, 1] and lux_change[0] != (full_lux if daylight else dark_lux) }}"
      # When the present day or night began, as a timestamp.
      began: >-
        {% if light_turned and lux_ratio %}
          {{ now().timestamp() }}
        {% elif follows_sun %}
          {{ states.sun.sun.last_changed.timestamp() }}
        {% else %}
          {% set times = [today_at(night), today_at(day)] %}
          {{ (times | select('le', now()) | max | default(times | max - timedelta(days=1))).timestamp() }}
        {% endif %}
      # The displays that are on, or that this automation turned off, and that need a change.
      # One whose brightness somebody has chosen since `began` is only turned on again.
      changes: >-
        {% set found = namespace(adjust=[], turn_on=[]) %}
        {% set least_change = 4 if 0 < daylight < 1 else 1 %}
        {% for display in displays | expand %}
          {% set is_due_on = display.attributes.get('turned_off_by') == this.entity_id and not nobody %}
          {% set is_chosen = display.attributes.get('dimmed_by') != this.entity_id
             and as_timestamp(display.attributes.get('dimmed_at'), 0) > began %}
          {% set change = brightness - ((display.attributes.get('brightness') or 0) / 2.55) | round %}
          {% if is_chosen and is_due_on and brightness > 0 %}
            {% set found.turn_on = found.turn_on + [display.entity_id] %}
          {% elif not is_chosen and (display.state == 'on' or is_due_on) and change | abs >= least_change %}
            {% set found.adjust = found.adjust + [display.entity_id] %}
          {% endif %}
        {% endfor %}
        {{ {'adjust': found.adjust, 'turn_on': found.turn_on} }}
      # A person who turns a display on wants to read it. It stays on until the next real change.
      may_turn_off: "{{ light_turned or cause not in ['turned_on', 'light_changed'] }}"

  - if: "{{ changes.turn_on != [] }}"
    then:
      - action: light.turn_on
        target:
          entity_id: "{{ changes.turn_on }}"
        continue_on_error: true
        data:
          transition: 5
  - if: "{{ changes.adjust != [] and (brightness > 0 or may_turn_off) }}"
    then:
      - action: light.turn_on
        target:
          entity_id: "{{ changes.adjust }}"
        continue_on_error: true
        data:
          brightness_pct: "{{ brightness }}"
          transition: 5

  - condition: template
    value_template: "{{ nobody and (seconds_until_off > 0 or cause not in ['turned_on', 'light_changed']) }}"
  - delay: "{{ [seconds_until_off, 0] | max }}"
  - action: light.turn_off
    target:
      entity_id: "{{ displays | expand | selectattr('state', 'eq', 'on') | map(attribute='entity_id') | list }}"
    data:
      transition: 5
