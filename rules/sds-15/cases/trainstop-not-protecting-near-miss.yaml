title: The arm at the limit is down under PROCEED
layout: example:jarrah
situation:
  assume: normal
  signals: {JH2: failed, JH4: proceed}
  trains:
    - {id: 1K21, tracks: [DA2]}
request: {train: 1K21, direction: down, to: JH4, pass: [JH2]}
expect:
  verdict: permitted
  absent: [trainstop-not-protecting]
