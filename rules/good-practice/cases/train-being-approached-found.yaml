title: Moving a train that another is coming up to
layout: example:mallee
situation:
  assume: normal
  trains:
    - {id: 1K21, tracks: [WA], movement: {direction: down, to: 6S52, authority: verbal}}
    - {id: 6S52, tracks: [MAIN]}
request: {train: 6S52, direction: down, to: 2N}
expect:
  verdict: refused
  findings: {train-being-approached: [1K21]}
