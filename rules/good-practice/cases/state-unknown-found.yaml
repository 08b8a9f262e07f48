title: The track just beyond the limit is unknown
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  tracks: {12N: unknown}
  trains:
    - {id: 1K21, tracks: [WA]}
request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}
expect:
  verdict: undetermined
  findings: {state-unknown: [12N]}
