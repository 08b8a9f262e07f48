title: Wagons behind the catchpoints do not
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  points: {WD11: reverse}
  tracks: {SDG: occupied}
  trains:
    - {id: 1K21, tracks: [WA]}
request: {train: 1K21, direction: down, to: WD6, pass: [WD2]}
expect:
  verdict: permitted
  absent: [block-occupied]
