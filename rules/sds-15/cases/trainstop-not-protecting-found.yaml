title: The arm at the limit is secured down
layout: example:jarrah
situation:
  assume: normal
  signals: {JH2: failed}
  trainstops: {JH4: secured-lowered}
  trains:
    - {id: 1K21, tracks: [DA2]}
request: {train: 1K21, direction: down, to: JH4, pass: [JH2]}
expect:
  verdict: permitted
  findings: {trainstop-not-protecting: [JH4]}
