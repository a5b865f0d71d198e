blueprint:
  name: "SCD Display: kitchen timer"
  description: >-
    Hold the bridge's button to start a countdown. It blinks at zero, until a press of the button
    ends it. Set the button's hold to "none" on the bridge, so that a hold does nothing else.
  domain: automation
  input:
    button:
      name: Button
      description: A push button that is wired to the bridge.
      selector:
        entity:
          filter:
            integration: scd_display
            domain: event
            device_class: button
    displays:
      name: Displays
      description: A press ends the timer only on the displays that the button acts on.
      selector:
        target:
          entity:
            integration: scd_display
    time:
      name: Time
      default:
        minutes: 5
      selector:
        duration:
    label:
      name: Label
      description: A word, or an icon such as :cup:, before the time.
      default: ""
      selector:
        text:

mode: restart

# An entity that comes back from unavailable still has its last gesture, which is not a new hold.
triggers:
  - trigger: state
    entity_id: !input button
    not_from: unavailable
    not_to: [unavailable, unknown]

conditions:
  - condition: template
    value_template: >-
      {{ trigger.from_state is not none and trigger.to_state is not none
         and trigger.to_state.attributes.event_type == 'long_press_start' }}

# The bridge does the rest, so the timer runs out and can be ended with no network.
actions:
  - action: scd_display.notify
    target: !input displays
    data:
      id: kitchen_timer
      text: !input label
      countdown: !input time
      hold: true
      wake: true
