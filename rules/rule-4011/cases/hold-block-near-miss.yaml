title: A train at a stand between them ends both projections
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  trains:
    - {id: 1K21, tracks: [WA]}
    - {id: 3G11, tracks: [MAIN]}
    - {id: 6S52, tracks: [EA], movement: {direction: up, to: WD7, authority: signal}}
request: {train: 1K21, direction: down, to: 11N, pass: [WD2]}
expect:
  verdict: permitted
  absent: [hold-block]
