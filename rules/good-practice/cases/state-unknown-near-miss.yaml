title: A clear block lies before the unknown track
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  tracks: {EA: unknown}
  trains:
    - {id: 1K21, tracks: [WA]}
request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}
expect:
  verdict: permitted
  absent: [state-unknown]
