format_version: 1
title: Into the loop on clipped points – café siding
situation:
  assume: normal
  signals: {M2: proceed, M3: unknown, Y2: failed, Y4: stop}
  points: {M31A: reverse, M31B: reverse, T21: failed, Y11: reverse-secured, Y12: normal}
  catchpoints: {T22: closed}
  trainstops: {FIXED: stuck-raised, Y2: secured-lowered, Y6 IT: raised}
  tracks: {LOOP A: clear, T5: occupied, T7: blocked}
  crossings: {Mill Road: protected}
  proved_clear: {LOOP A: 5}
  trains:
  - id: 7K40
    tracks: [WA]
    tripcock: ready
    braking: 0.45
    reaction: 3
    length: 650
    gauge: 1435
    supply: none
  - id: '010'
    tracks: [EA]
    tripcock: isolated
    movement:
      direction: up
      to: Y3
      via: [MAIN]
      authority: signal
  - id: 'NO'
    tracks: [T8, T3]
    tripcock: none
request:
  train: 7K40
  direction: down
  to: Y6
  via: [LOOP A]
  pass: [Y2]
  speed: 15
  visibility: 400
  procedure: Notice 7
  reason: Y2 has failed
  station: Yarran
expect:
  verdict: refused
  path: [11A, 11R, LOOP A, LOOP B]
  max_speed: 25
  findings:
    no-block-between: ['010']
  absent: [points-not-set]
layout: yarran.ttl
