title: The other train is to stop a block short
layout: example:mallee
situation:
  assume: normal
  trains:
    - {id: 1K21, tracks: [WA], movement: {direction: down, to: 1N, authority: verbal}}
    - {id: 6S52, tracks: [MAIN]}
request: {train: 6S52, direction: down, to: 2N}
expect:
  verdict: permitted
  absent: [train-being-approached]
