title: The only block between is blocked for track work
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  tracks: {12R: blocked}
  trains:
    - {id: 1K21, tracks: [WA]}
    - {id: 6S52, tracks: [EA], movement: {direction: up, to: WD7, authority: signal}}
request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}
expect:
  verdict: refused
  findings: {no-block-between: [6S52]}
