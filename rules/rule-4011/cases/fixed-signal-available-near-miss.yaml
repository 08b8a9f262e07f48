title: But not over points that have no detection
layout: example:wandoo
situation:
  assume: normal
  points: {WD13: reverse-secured}
  catchpoints: {WD14: closed}
  trains:
    - {id: 1K21, tracks: [SDG]}
    - {id: 6S52, tracks: [LOOP A]}
request: {train: 1K21, direction: up, to: 6S52, pass: [WD9]}
expect:
  verdict: permitted
  absent: [fixed-signal-available]
