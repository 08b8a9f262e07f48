title: No tripcock is fitted, and there are no trainstops
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  trains:
    - {id: 1K21, tracks: [WA], tripcock: none}
request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}
expect:
  verdict: permitted
  absent: [tripcock-not-operative]
