title: The last track before the set back signal
layout: example:jarrah
situation:
  assume: normal
  signals: {JH6: failed}
  trains:
    - {id: 1K21, tracks: [DP1]}
request: {train: 1K21, direction: down, to: D4, pass: [JH6]}
expect:
  verdict: permitted
  absent: [beyond-station-limits]
