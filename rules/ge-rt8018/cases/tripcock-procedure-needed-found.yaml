title: Writing none is not a procedure
layout: example:banksia
situation:
  assume: normal
  signals: {BK2: failed}
  trains:
    - {id: 1K21, tracks: [DA], tripcock: none}
request: {train: 1K21, direction: down, to: D3, pass: [BK2], procedure: none}
expect:
  verdict: refused
  findings: {tripcock-procedure-needed: [1K21]}
