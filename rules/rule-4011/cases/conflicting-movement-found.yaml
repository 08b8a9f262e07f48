title: A departure from the loop is signalled over the west end
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed, WD5: proceed}
  trains:
    - {id: 1K21, tracks: [WA]}
request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}
expect:
  verdict: refused
  findings: {conflicting-movement: [WD5]}
