title: Setting back past a raised arm
layout: example:jarrah
situation:
  assume: normal
  trains:
    - {id: 1K21, tracks: [D3]}
request: {train: 1K21, direction: up, to: DP1}
expect:
  verdict: permitted
  findings: {back-trip: [JH6]}
