title: Points secured by hand do not rely on their pair
layout: paired-crossover.ttl
situation:
  assume: normal
  signals: {S2: failed}
  points: {P1A: normal-secured, P1B: reverse}
  trains:
    - {id: 1K21, tracks: [DA]}
request: {train: 1K21, direction: down, to: S4, pass: [S2]}
expect:
  verdict: permitted
  absent: [paired-points-disagree]
