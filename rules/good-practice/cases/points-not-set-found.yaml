title: Points secured the wrong way
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  points: {WD11: reverse-secured}
  trains:
    - {id: 1K21, tracks: [WA]}
request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}
expect:
  verdict: refused
  findings: {points-not-set: [WD11]}
