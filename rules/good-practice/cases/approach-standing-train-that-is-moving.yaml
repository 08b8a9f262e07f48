title: A train that holds an authority is not at a stand
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  trains:
    - {id: 1K21, tracks: [WA]}
    - {id: 6S52, tracks: [MAIN], movement: {direction: down, to: WD4, authority: signal}}
request: {train: 1K21, direction: down, to: 6S52, pass: [WD2]}
expect:
  verdict: refused
  findings: {block-occupied: [MAIN LINE]}
  absent: [approach-standing-train]
