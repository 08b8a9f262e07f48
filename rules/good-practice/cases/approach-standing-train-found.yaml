title: Onto a train at a stand
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  trains:
    - {id: 1K21, tracks: [WA]}
    - {id: 6S52, tracks: [MAIN]}
request: {train: 1K21, direction: down, to: 6S52, pass: [WD2]}
expect:
  verdict: permitted
  findings: {approach-standing-train: [6S52]}
