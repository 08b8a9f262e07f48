title: The track beyond the limit is blocked
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  tracks: {12N: blocked}
  trains:
    - {id: 1K21, tracks: [WA]}
request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}
expect:
  verdict: permitted
  absent: [track-blocked]
