title: Only the signal passed is named
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  trains:
    - {id: 1K21, tracks: [WA]}
request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}
expect:
  verdict: permitted
  absent: [signal-not-passed-at-stop]
