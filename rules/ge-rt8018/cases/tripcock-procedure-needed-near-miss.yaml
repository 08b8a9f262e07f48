title: A movement that meets no trainstop needs none
layout: example:banksia
situation:
  assume: normal
  trains:
    - {id: 1K21, tracks: [D1], tripcock: none}
request: {train: 1K21, direction: down, to: D2}
expect:
  verdict: permitted
  absent: [tripcock-procedure-needed]
