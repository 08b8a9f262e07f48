title: Failed trailing points on the path
layout: example:wandoo
situation:
  assume: normal
  signals: {WD4: failed}
  points: {WD12: failed}
  trains:
    - {id: 1K21, tracks: [MAIN]}
request: {train: 1K21, direction: down, to: 12A, pass: [WD4]}
expect:
  verdict: refused
  findings: {points-not-secured: [WD12]}
