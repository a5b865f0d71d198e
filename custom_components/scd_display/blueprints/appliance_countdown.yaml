blueprint:
  name: "SCD Display: appliance countdown"
  description: >-
    Shows a page that counts down while an appliance runs, and a notification when it is done.
  domain: automation
  input:
    sensor:
      name: Time left
      description: A sensor with the time at which the appliance finishes, or the time it has left.
      selector:
        entity:
          filter:
            domain: sensor
            device_class: [duration, timestamp]
    displays:
      name: Displays
      selector:
        target:
          entity:
            integration: scd_display
    label:
      name: Label
      default: ":washer:"
      selector:
        text:
    done:
      name: Message when it is done
      default: ":washer: Done"
      selector:
        text:
    hold:
      name: Keep the message until it is dismissed
      description: Without this it shows for a minute.
      default: false
      selector:
        boolean:

# One run of the automation follows one programme, from its first reading to its end.
mode: single
max_exceeded: silent

triggers:
  - trigger: state
    entity_id: !input sensor
    to: ~

variables:
  sensor: !input sensor
  page: "{{ sensor.split('.')[1][:64] }}"
  # Only a run that has lasted for this many seconds can be done, as on an appliance page.
  shortest_run: 300

actions:
  - variables:
      last_reading: "{{ trigger.from_state.state if trigger.get('from_state') else 'unknown' }}"
      read_at: "{{ trigger.from_state.last_changed.timestamp() if trigger.get('from_state') else 0 }}"
      # An idle appliance may report a programme's length. So while this is true, a time left
      # starts no countdown until it has gone down.
      may_be_idle: "{{ last_reading == 'unavailable' }}"
      started: false
      # For how many seconds the time left has run down with the clock, and from where to where.
      worked: 0
      longest: 0
      reached: 0
  - repeat:
      # Home Assistant limits a loop's length. After the last round, a new run takes over.
      count: 4000
      sequence:
        - variables:
            readings: "{{ [last_reading, states(sensor)] }}"
            # The seconds left by each of those readings, or none where there is no reading.
            times: >-
              {% set found = namespace(times=[]) %}
              {% set units = {'ms': 0.001, 's': 1, 'min': 60, 'h': 3600, 'd': 86400} %}
              {% for reading in readings %}
                {% if reading | is_number %}
                  {% set seconds = reading | float * units.get(state_attr(sensor, 'unit_of_measurement'), 60) %}
                {% elif as_timestamp(reading, 0) %}
                  {% set seconds = as_timestamp(reading) - now().timestamp() %}
                {% endif %}
                {% set found.times = found.times + [[seconds, 0] | max | round if seconds is defined else none] %}
              {% endfor %}
              {{ found.times }}
            before: "{{ times[0] or 0 }}"
            left: "{{ times[1] }}"
            is_finish_time: "{{ not readings[0 if left is none else 1] | is_number }}"
            age: "{{ now().timestamp() - read_at }}"
            was_left: "{{ (as_timestamp(last_reading, read_at) - read_at) | round if is_finish_time else before }}"
            # Some sensors go back to the programme's whole length at its end.
            is_reset: "{{ 0 < before <= 600 and (left or 0) >= [900, before * 5] | max and age < 3600 }}"
            new_work: >-
              {% set drop = was_left - (before if is_reset else left or 0) %}
              {% if left is none or drop <= 0 %}
                0
              {% elif is_finish_time %}
                {{ [drop, age] | min | round }}
              {% else %}
                {# A dial that is turned jumps. One jump may match the clock by chance, so it takes three. #}
                {{ [drop, age, 120] | min | round if age / 2 <= drop <= age * 2 else 0 }}
              {% endif %}
            worked: "{{ worked + new_work }}"
            longest: "{{ [longest, was_left] | max if new_work else longest }}"
            reached: "{{ before if is_finish_time else left if new_work else reached }}"
            step: >-
              {% set has_lasted = worked >= shortest_run %}
              {# A programme that ends with much of its time left was cancelled. #}
              {% set is_over = has_lasted and reached <= [900, longest / 2] | max %}
              {% if left is none %}
                {# Some sensors go away at the end of a programme, and others only for a moment. #}
                {% set will_last = worked + was_left >= shortest_run if is_finish_time else has_lasted and age < 600 %}
                {{ 'ending' if started and will_last and [before, reached] | max <= 300 else 'away' }}
              {% elif left == 0 %}
                {{ 'done' if is_over and (started or before > 0) else 'idle' }}
              {% elif is_reset and is_over %}
                done
              {% elif is_finish_time or not may_be_idle or left < before or (started and left == before) %}
                running
              {% else %}
                idle
              {% endif %}
            wait_seconds: 43200

        - if: "{{ step == 'running' }}"
          then:
            - if: "{{ not started }}"
              then:
                - action: scd_display.dismiss
                  target: !input displays
                  continue_on_error: true
                  data:
                    id: "{{ page }}"
            - action: scd_display.set_page
              target: !input displays
              continue_on_error: true
              data:
                name: "{{ page }}"
                text: !input label
                countdown: "{{ left }}"
                lifetime: "{{ left + 180 }}"
            - variables:
                last_reading: "{{ readings[1] }}"
                read_at: "{{ now().timestamp() }}"
                may_be_idle: false
                started: true
                # A finish time that moves on in the last minutes is likely to move again.
                margin: "{{ 90 if times[0] is not none and before < left <= 120 else 0 }}"
            - wait_template: &changed "{{ states(sensor) != readings[1] }}"
              timeout: "{{ left + margin if is_finish_time else [left, 360] | min }}"
            - if: "{{ not wait.completed }}"
              then:
                - variables:
                    step: >-
                      {% if is_finish_time %}
                        {{ 'done' if worked + left >= shortest_run else 'idle' }}
                      {% else %}
                        {{ 'paused' if worked else 'away' }}
                      {% endif %}

        - if: "{{ step == 'ending' }}"
          then:
            - wait_template: *changed
              timeout: "{{ [before, 60] | max }}"
            - if: "{{ not wait.completed }}"
              then:
                - variables:
                    step: done

        # A countdown would run on during a pause, so show the sensor's own reading.
        - if: "{{ step == 'paused' }}"
          then:
            - action: scd_display.set_page
              target: !input displays
              continue_on_error: true
              data:
                name: "{{ page }}"
                text: !input label
                value: "{{ (left / 60) | round(0, 'ceil') | int }}"
                unit: min
                lifetime: 3600

        - if: "{{ step == 'done' or (started and step in ['away', 'idle']) }}"
          then:
            - action: scd_display.remove_page
              target: !input displays
              continue_on_error: true
              data:
                name: "{{ page }}"

        - if: "{{ step == 'done' }}"
          then:
            - action: scd_display.notify
              target: !input displays
              data:
                id: "{{ page }}"
                text: !input done
                duration: 60
                hold: !input hold
            # Some sensors go to 0, and a moment later back to the programme's length.
            - variables:
                last_reading: unknown
                started: false
                worked: 0
                longest: 0
                wait_seconds: 60

        - if: "{{ step == 'idle' }}"
          then:
            - stop: The appliance is not running.
        - variables:
            may_be_idle: "{{ left is none or step == 'done' }}"
        - wait_template: *changed
          timeout: "{{ wait_seconds }}"
          continue_on_timeout: false
