title: Over the fixed trainstop
layout: example:banksia
situation:
  assume: normal
  trains:
    - {id: 1K21, tracks: [P2A]}
request: {train: 1K21, direction: down, to: BUFFER 2}
expect:
  verdict: permitted
  findings: {expect-trip: [FIXED 2]}
