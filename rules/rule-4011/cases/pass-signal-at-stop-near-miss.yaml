title: A signal at the destination is not
layout: example:wandoo
situation:
  assume: normal
  trains:
    - {id: 1K21, tracks: [11A]}
request: {train: 1K21, direction: down, to: WD4}
expect:
  verdict: permitted
  absent: [pass-signal-at-stop]
