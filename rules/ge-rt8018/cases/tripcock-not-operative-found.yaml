title: No tripcock is fitted, away from GE/RT8018
layout: example:jarrah
situation:
  assume: normal
  signals: {JH2: failed}
  trains:
    - {id: 1K21, tracks: [DA2], tripcock: none}
request: {train: 1K21, direction: down, to: JH4, pass: [JH2]}
expect:
  verdict: permitted
  findings: {tripcock-not-operative: [1K21]}
