format_version: 1
id: wrong-direction
title: Running in the wrong direction
topic: Other trains
order: 12
summary: A Down train crosses over and runs against the usual direction.
layout: example:jarrah
steps:
  - briefing: >-
      Platform 1 at Jarrah is blocked for repairs, so Down train C509 must end its run in platform 2. You
      have reversed crossover JH21. JH2 has no route onto the Up line in that direction. Up train C510 is
      signalled past JH3 as far as JH5.
    situation:
      assume: normal
      signals: {JH3: proceed}
      points: {JH21A: reverse, JH21B: reverse}
      tracks: {DP1: blocked}
      trains:
        - {id: C509, tracks: [DA2]}
        - {id: C510, tracks: [UA], movement: {direction: up, to: JH5, authority: signal}}

  - decision: C509 asks to pass JH2 and cross to platform 2, track UP2.
    request: {train: C509, direction: down, to: UP2, pass: [JH2]}
    expect: refused
    lesson: >-
      On the Up line, C509 faces C510, and their limits meet at JH5 with no block between. Double line keeps
      trains apart only while each stays on its own side.
    clauses: [rule-4011-4.2]

  - radio: >-
      Jarrah control, C510. We are still a long way out. Understood, JH3 is going back to STOP, and we will
      stop at it.
    speaker: Driver of C510
    changes:
      signals: {JH3: stop}
      trains:
        - {id: C510, tracks: [UA], movement: {direction: up, to: JH3, authority: signal}}

  - decision: C510 is still moving, towards JH3. C509 asks again to pass JH2 and cross to UP2.
    request: {train: C509, direction: down, to: UP2, pass: [JH2]}
    expect: permitted
    lesson: >-
      Block UP EAST now lies between them, and you must hold it. The train will also meet JH7's arm from
      behind. An arm is suppressed for a signalled movement, and this is not one, so warn the driver of a
      back-trip.
    clauses: [rule-4011-4.2, sds-15-15.3.2]

  - read_back: You give the authority, and C509 repeats it.
    speaker: Driver of C509
    expect: right
    lesson: >-
      The read-back matches. Confirm it, and keep UP EAST empty until one of the two trains has stopped.
