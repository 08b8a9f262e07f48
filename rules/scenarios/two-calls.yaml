format_version: 1
id: two-calls
title: Keeping track of an authority in force
topic: Lessons from incidents
order: 22
summary: A light engine and a passenger train both need you during a signal failure.
source: >-
  Based on ATSB RO-2010-006 (Moss Vale), and simplified. The station, the trains and the calls are
  fictional, and the real event was not decided under Rule 4011.
layout: example:jarrah
steps:
  - briefing: >-
      JH2, JH4 and JH7 have failed at Jarrah. Light engine L12, in platform 2, is to go through crossover
      JH21 and stop on track D1, on the Down line. The crossover is reversed and the Down line is empty.
    situation:
      assume: normal
      signals: {JH2: failed, JH4: failed, JH7: failed}
      points: {JH21A: reverse, JH21B: reverse}
      trains:
        - {id: L12, tracks: [UP2], tripcock: none}

  - decision: L12, which has no tripcock, asks to pass JH7 and cross to track D1.
    request: {train: L12, direction: up, to: D1, pass: [JH7]}
    expect: permitted
    lesson: >-
      The path is set, clear and inside the limits. Write the authority down: until the engine moves,
      nothing on a track indication will remind you of it.
    clauses: [rule-4011-2]

  - event: >-
      L12 repeats its authority, but is slow to get away. You take two telephone calls. Meanwhile C511
      arrives at JH2.
    changes:
      trains:
        - {id: L12, tracks: [UP2], tripcock: none, movement: {direction: up, to: D1, authority: verbal}}
        - {id: C511, tracks: [DA2]}

  - radio: >-
      Jarrah control, C511 at JH2. All empty ahead as far as I can see. Request to pass JH2 and JH4 into
      platform 1.
    speaker: Driver of C511

  - decision: The Down line shows clear. C511 asks to pass JH2 and JH4 and run to JH6.
    request: {train: C511, direction: down, to: JH6, pass: [JH2, JH4]}
    expect: refused
    lesson: >-
      Those points belong to L12, and you must not move them or send anything over them. The Moss Vale
      report describes the same trap, and found that controllers lacked a checklist. Test each request
      against what you have already given.
    clauses: [rule-4011-2]

  - event: >-
      L12 has not moved. You cancel its authority, the driver confirms that it will stay in platform 2, and
      you put the crossover normal.
    changes:
      points: {JH21A: normal, JH21B: normal}
      trains:
        - {id: L12, tracks: [UP2], tripcock: none, restrained: true}

  - decision: C511 asks again to pass JH2 and JH4 and run to JH6.
    request: {train: C511, direction: down, to: JH6, pass: [JH2, JH4]}
    expect: permitted
    lesson: >-
      The first authority was ended, and acknowledged, before the points moved. Now there is only one
      movement.
    clauses: [rule-4011-2]
