title: Stopping at a diamond fouls the line that crosses it
layout: example:banksia
situation:
  assume: normal
  signals: {BK2: failed}
  points: {BK31A: reverse}
  trains:
    - {id: 1K21, tracks: [DA]}
    - {id: 2B09, tracks: [U1, XB1]}
request: {train: 1K21, direction: down, to: XA1, pass: [BK2]}
expect:
  verdict: refused
  findings: {block-occupied: [UP THROAT]}
