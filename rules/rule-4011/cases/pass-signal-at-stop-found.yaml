title: A signal at the start is passed
layout: example:wandoo
situation:
  assume: normal
  signals: {WD4: failed}
  trains:
    - {id: 1K21, tracks: [MAIN]}
request: {train: 1K21, direction: down, to: 12N, pass: [WD4]}
expect:
  verdict: permitted
  findings: {pass-signal-at-stop: [WD4]}
