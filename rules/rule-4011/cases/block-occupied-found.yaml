title: Wagons on the siding lead foul the loop
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  points: {WD11: reverse}
  tracks: {13R: occupied}
  trains:
    - {id: 1K21, tracks: [WA]}
request: {train: 1K21, direction: down, to: WD6, pass: [WD2]}
expect:
  verdict: refused
  findings: {block-occupied: [LOOP LINE]}
