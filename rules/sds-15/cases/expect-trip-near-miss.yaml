title: Up to the fixed trainstop
layout: example:banksia
situation:
  assume: normal
  trainstops: {BK7: secured-lowered}
  trains:
    - {id: 1K21, tracks: [U3]}
request: {train: 1K21, direction: down, to: FIXED 2}
expect:
  verdict: permitted
  absent: [expect-trip]
