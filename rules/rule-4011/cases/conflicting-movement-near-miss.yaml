title: A departure from the loop is signalled over the east end
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed, WD6: proceed}
  points: {WD12: reverse}
  trains:
    - {id: 1K21, tracks: [WA]}
request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}
expect:
  verdict: permitted
  absent: [conflicting-movement]
