title: Points secured the right way
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  points: {WD11: normal-secured}
  trains:
    - {id: 1K21, tracks: [WA]}
request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}
expect:
  verdict: permitted
  absent: [points-not-set]
