format_version: 1
id: opposing-movements
title: Keeping opposing movements apart
topic: Other trains
order: 9
summary: Two trains arrive from opposite ends, and one has no signal.
layout: example:wandoo
steps:
  - briefing: >-
      Freights 1K21 and 6S52 are to cross at Wandoo. WD2 has failed in front of 1K21, and points WD11 are
      set for the loop. At the other end, WD7 is cleared and 6S52 is running in towards WD3 on the main
      line.
    situation:
      assume: normal
      signals: {WD2: failed, WD7: proceed}
      points: {WD11: reverse}
      trains:
        - {id: 1K21, tracks: [WA]}
        - {id: 6S52, tracks: [EA], movement: {direction: up, to: WD3, authority: signal}}

  - radio: >-
      Wandoo control, 1K21 at WD2. We are for the loop and they are for the main. Can we come in together?
    speaker: Driver of 1K21

  - decision: >-
      1K21 asks to pass WD2 and run through the loop to WD6.
    request: {train: 1K21, direction: down, to: WD6, pass: [WD2]}
    expect: refused
    lesson: >-
      The paths do not cross, but if either train ran past its limit it would meet the other head on, with
      no empty block to spare. We read that as opposing. Bring them in one at a time.
    clauses: [rule-4011-4.2]

  - event: >-
      6S52 runs in and WD7 returns to STOP behind it. The driver reports that the train is at a stand at
      WD3, complete, and clear of the east end.
    changes:
      signals: {WD7: stop}
      trains:
        - {id: 6S52, tracks: [MAIN]}

  - decision: >-
      1K21 asks again to pass WD2 and run to WD6.
    request: {train: 1K21, direction: down, to: WD6, pass: [WD2]}
    expect: permitted
    lesson: >-
      6S52 has stopped and holds no authority, so there is only one movement now. The wait cost a few
      minutes.
    clauses: [rule-4011-4.2]

  - read_back: You give the authority, and 1K21 repeats it.
    speaker: Driver of 1K21
    misheard: {to: WD4}
    expect: wrong
    lesson: >-
      The driver said WD4, which is on the main line, where 6S52 is standing. The limit is WD6. The road came
      back right, but this driver will be looking for the wrong signal.
