title: 13 km/h with 80 m of visibility
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  trains:
    - {id: 1K21, tracks: [WA]}
request: {train: 1K21, direction: down, to: WD4, pass: [WD2], speed: 13, visibility: 80}
expect:
  verdict: permitted
  absent: [over-restricted-speed]
