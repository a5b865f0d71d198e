blueprint:
  name: "SCD Display: doorbell"
  description: Blinks a message when the doorbell rings, even on a display that is off.
  domain: automation
  input:
    doorbell:
      name: Doorbell
      description: An event entity, a button, or a binary sensor that turns on.
      selector:
        entity:
          filter:
            domain: [binary_sensor, button, event, input_button]
    displays:
      name: Displays
      selector:
        target:
          entity:
            integration: scd_display
    message:
      name: Message
      default: ":bell: Door"
      selector:
        text:
    duration:
      name: Duration
      default: 15
      selector:
        number:
          min: 1
          max: 300
          unit_of_measurement: s

mode: restart

# Coming back from unavailable is not a ring.
triggers:
  - trigger: state
    entity_id: !input doorbell
    not_from: unavailable
    not_to: [unavailable, unknown, "off"]

conditions:
  - condition: template
    value_template: "{{ trigger.from_state is not none and trigger.to_state is not none }}"

actions:
  - action: scd_display.notify
    target: !input displays
    data:
      id: doorbell
      text: !input message
      duration: !input duration
      priority: critical
      blink: true
      wake: true
