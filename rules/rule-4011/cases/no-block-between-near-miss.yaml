title: Open catchpoints end the projection from the siding
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  points: {WD11: reverse}
  trains:
    - {id: 1K21, tracks: [WA]}
    - {id: P42, tracks: [SDG], movement: {direction: up, to: WD9, authority: verbal}}
request: {train: 1K21, direction: down, to: LOOP A, pass: [WD2]}
expect:
  verdict: permitted
  absent: [no-block-between]
