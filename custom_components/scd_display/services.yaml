notify:
  target: &target
    entity:
      integration: scd_display
  fields:
    text:
      example: ':bell: Front door'
      selector:
        text:
    short: &short
      example: '["Door", ":bell:"]'
      selector:
        text:
          multiple: true
    icon: &icon
      example: bell
      selector:
        text:
    id:
      example: doorbell
      selector:
        text:
    priority: &priority
      selector:
        select:
          translation_key: priority
          options:
            - info
            - warning
            - critical
    duration: &seconds
      selector:
        number:
          min: 0.1
          max: 31622400
          step: any
          mode: box
          unit_of_measurement: s
    repeat:
      selector:
        number:
          min: 1
          max: 100
          step: 1
          mode: box
    lifetime: *seconds
    # Ticking a boolean field in the automation editor stores `false`. Ticking this stores `true`.
    hold: &tick
      selector:
        constant:
          value: true
          label: ""
    wake: *tick
    brightness: &brightness
      selector:
        number:
          min: 1
          max: 255
          step: 1
          mode: slider
    reading: &reading
      collapsed: true
      fields:
        value:
          example: 21.5
          selector:
            text:
        short_value:
          example: '["Open"]'
          selector:
            text:
              multiple: true
        unit:
          example: °C
          selector:
            text:
        decimals:
          selector:
            number:
              min: 0
              step: 1
              mode: box
    widgets: &widgets
      collapsed: true
      fields:
        clock:
          example: '%H:%M'
          selector:
            text:
        timezone:
          example: Europe/Berlin
          selector:
            text:
        language:
          example: de
          selector:
            text:
        countdown:
          example: 600
          selector:
            text:
        countup:
          example: 90
          selector:
            text:
        progress:
          selector:
            number:
              step: any
              mode: box
        chart:
          example: 1, 3, 2, 5
          selector:
            text:
        whole_chart: *tick
        min:
          selector:
            number:
              step: any
              mode: box
        max:
          selector:
            number:
              step: any
              mode: box
        dots:
          selector:
            text:
              multiline: true
    style: &style
      collapsed: true
      fields:
        align:
          selector:
            select:
              translation_key: align
              options:
                - left
                - center
                - right
        scroll:
          selector:
            select:
              translation_key: scroll
              options:
                - loop
                - bounce
                - page
                - 'off'
        smooth:
          selector:
            boolean:
        speed:
          selector:
            number:
              min: 0.1
              max: 50
              step: 0.1
              mode: box
        blink: *tick
        blink_colon: *tick
        fit:
          selector:
            boolean:
        uppercase: *tick

dismiss:
  target: *target
  fields:
    id:
      example: doorbell
      selector:
        text:

acknowledge:
  target: *target
  fields:
    name:
      example: hazards
      selector:
        text:

set_page:
  target: *target
  fields:
    name:
      required: true
      example: weather
      selector:
        text:
    text:
      example: ':bell: Front door'
      selector:
        text:
    short: *short
    icon: *icon
    duration: *seconds
    lifetime: *seconds
    turns:
      collapsed: true
      fields:
        order:
          selector:
            number:
              step: 1
              mode: box
        priority: *priority
        wake: *tick
        hidden: *tick
        brightness: *brightness
        snooze: *seconds
        acknowledged: *tick
        delay: *seconds
        keep:
          selector:
            boolean:
    reading: *reading
    widgets: *widgets
    style: *style

remove_page:
  target: *target
  fields:
    name:
      required: true
      example: weather
      selector:
        text:

show_page:
  target: *target
  fields:
    name:
      required: true
      example: next
      selector:
        text:

pin_page:
  target: *target
  fields:
    name:
      example: weather
      selector:
        text:

set_indicator:
  target: *target
  fields:
    name: &indicator
      required: true
      example: mail
      selector:
        text:
    icon:
      required: true
      example: mail
      selector:
        text:
    blink: *tick
    lifetime: *seconds
    delay: *seconds
    keep:
      selector:
        boolean:

remove_indicator:
  target: *target
  fields:
    name: *indicator

set_glyph:
  target: *target
  fields:
    name:
      required: true
      example: tree
      selector:
        text:
    rows:
      example: '..#.. .###. ##### ..#.. ..#..'
      selector:
        text:
          multiline: true
