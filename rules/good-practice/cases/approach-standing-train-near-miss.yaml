title: Stopping a block short of it
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  trains:
    - {id: 1K21, tracks: [WA]}
    - {id: 6S52, tracks: [MAIN]}
request: {train: 1K21, direction: down, to: 11N, pass: [WD2]}
expect:
  verdict: permitted
  absent: [approach-standing-train]
