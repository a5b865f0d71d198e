blueprint:
  name: "SCD Display: night dimming"
  description: Dims displays in the evening and brightens them in the morning.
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
      description: 0 powers the displays down.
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

mode: queued

triggers:
  - trigger: time
    at:
      - !input night
      - !input day

actions:
  - if:
      - condition: time
        after: !input night
        before: !input day
    then:
      - action: light.turn_on
        target:
          entity_id: !input displays
        data:
          brightness_pct: !input night_brightness
          transition: 5
    else:
      - action: light.turn_on
        target:
          entity_id: !input displays
        data:
          brightness_pct: !input day_brightness
          transition: 5
