format_version: 1
id: fouling-at-a-crossover
title: Clearance at a crossover
topic: Other trains
order: 14
summary: Two trains that share no track and no block can still touch.
layout: example:jarrah
steps:
  - briefing: >-
      Track machine M21, which is 20 m long, is on track D4 at Jarrah, and points JH22A are reversed for it.
      Each half of crossover JH22 is 50 m long. This lesson assumes that anything within 60 m of points may
      foul their other leg. Up train C512 is signalled past JH3 as far as JH5.
    situation:
      assume: normal
      signals: {JH3: proceed}
      points: {JH22A: reverse}
      trains:
        - {id: M21, tracks: [D4], length: 20}
        - {id: C512, tracks: [UA], movement: {direction: up, to: JH5, authority: signal}}

  - decision: M21 asks to draw onto X22A, the Down line's half of the crossover, and wait there for C512 to pass.
    request: {train: M21, direction: up, to: X22A}
    expect: refused
    lesson: >-
      X22A is in the Down line's block, but it ends only 50 m from points JH22B, and C512 is about to run over
      their other leg. Blocks do not keep trains apart sideways. Wait until C512 has passed. This is good
      practice; Rule 4011 has no clause on fouling.

  - event: >-
      C512 passes and leaves the station. M21 then draws onto X22A and stops. JH3 fails, and the next Up
      train, C514, comes to a stand at it.
    changes:
      signals: {JH3: failed}
      gone: [C512]
      trains:
        - {id: M21, tracks: [X22A]}
        - {id: C514, tracks: [UA]}

  - decision: The Up line shows clear. C514 asks to pass JH3 and run to JH5.
    request: {train: C514, direction: up, to: JH5, pass: [JH3]}
    expect: undetermined
    lesson: >-
      The panel shows that M21 is on X22A, and not where on it. Ask its crew whether it stands clear of JH22B.

  - radio: Control, M21. We stopped well back, and I have walked up to look. We are clear of JH22B.
    speaker: Driver of M21
    changes:
      trains:
        - {id: M21, clear_of: [JH22B]}

  - decision: C514 asks again to pass JH3 and run to JH5.
    request: {train: C514, direction: up, to: JH5, pass: [JH3]}
    expect: permitted
    lesson: >-
      The report can be believed, because 20 m fits in the 40 m of X22A that lies beyond the clearance. It
      lapses as soon as M21 moves.
