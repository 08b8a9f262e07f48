title: One end of a pair is entered as reverse
layout: paired-crossover.ttl
situation:
  assume: normal
  signals: {S2: failed}
  points: {P1B: reverse}
  trains:
    - {id: 1K21, tracks: [DA]}
request: {train: 1K21, direction: down, to: S4, pass: [S2]}
expect:
  verdict: undetermined
  findings: {paired-points-disagree: [P1A]}
