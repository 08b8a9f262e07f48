title: Stopping short of them
layout: example:wandoo
situation:
  assume: normal
  signals: {WD4: failed}
  points: {WD12: failed}
  trains:
    - {id: 1K21, tracks: [MAIN]}
request: {train: 1K21, direction: down, to: 12N, pass: [WD4]}
expect:
  verdict: permitted
  absent: [points-not-secured]
