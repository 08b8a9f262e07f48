title: One track past the set back signal
layout: example:jarrah
situation:
  assume: normal
  signals: {JH6: failed}
  trains:
    - {id: 1K21, tracks: [DP1]}
request: {train: 1K21, direction: down, to: D5, pass: [JH6]}
expect:
  verdict: refused
  findings: {beyond-station-limits: []}
