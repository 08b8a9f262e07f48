title: Setting back past an arm secured down
layout: example:jarrah
situation:
  assume: normal
  trainstops: {JH6: secured-lowered}
  trains:
    - {id: 1K21, tracks: [D3]}
request: {train: 1K21, direction: up, to: DP1}
expect:
  verdict: permitted
  absent: [back-trip]
