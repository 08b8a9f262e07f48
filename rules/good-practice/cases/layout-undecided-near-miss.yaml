title: The same movement where everything is decided
layout: tuart.ttl
situation:
  assume: normal
  trains:
    - {id: 3G11, tracks: [WA]}
request: {train: 3G11, direction: down, to: MAIN}
expect: {verdict: permitted, absent: [layout-undecided]}
