title: Two blocks lie between, and both are named
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  trains:
    - {id: 1K21, tracks: [WA]}
    - {id: 6S52, tracks: [EA], movement: {direction: up, to: WD7, authority: signal}}
request: {train: 1K21, direction: down, to: 11N, pass: [WD2]}
expect:
  verdict: permitted
  findings: {hold-block: [MAIN LINE, EAST END]}
