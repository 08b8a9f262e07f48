title: Drawing forward on it
layout: example:jarrah
situation:
  assume: normal
  trains:
    - {id: 1K21, tracks: [D3]}
request: {train: 1K21, direction: down, to: D4}
expect:
  verdict: permitted
  absent: [wrong-running-direction]
