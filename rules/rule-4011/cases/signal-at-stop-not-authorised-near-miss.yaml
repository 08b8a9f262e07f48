title: A signal passed from behind need not be named
layout: example:wandoo
situation:
  assume: normal
  trains:
    - {id: 1K21, tracks: [11N]}
request: {train: 1K21, direction: down, to: MAIN}
expect:
  verdict: permitted
  absent: [signal-at-stop-not-authorised]
