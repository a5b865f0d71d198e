notify:
  target: &target
    entity:
      integration: scd_display
  fields:
    text:
      example: ':bell: Front door'
      selector:
        text:
    id:
      example: doorbell
      selector:
        text:
    priority:
      selector:
        select:
          translation_key: priority
          options:
            - info
            - warning
            - critical
    duration:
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
    hold:
      selector:
        boolean:
    wake:
      selector:
        boolean:
    brightness:
      selector:
        number:
          min: 1
          max: 255
          step: 1
          mode: slider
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
        countdown:
          example: 600
          selector:
            text:
        progress:
          selector:
            number:
              min: 0
              max: 100
              step: 1
              mode: slider
              unit_of_measurement: '%'
        chart:
          example: 1, 3, 2, 5
          selector:
            text:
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
        blink:
          selector:
            boolean:
        uppercase:
          selector:
            boolean:

dismiss:
  target: *target
  fields:
    id:
      example: doorbell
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
    duration:
      selector:
        number:
          min: 0.1
          max: 31622400
          step: any
          mode: box
          unit_of_measurement: s
    lifetime:
      selector:
        number:
          min: 0.1
          max: 31622400
          step: any
          mode: box
          unit_of_measurement: s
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
