format_version: 1
id: held-block
title: Holding a block between two trains
topic: Other trains
order: 10
summary: Keep track of the space between two approaching trains while a third wants to shunt.
layout: example:wandoo
steps:
  - briefing: >-
      WD2 and WD6 have failed at Wandoo. 1K21 waits at WD2 for the main line. From the east, 6S52 is running
      towards WD7, which is at STOP. Shunting engine P42 stands in the loop.
    situation:
      assume: normal
      signals: {WD2: failed, WD6: failed}
      trains:
        - {id: 1K21, tracks: [WA]}
        - {id: 6S52, tracks: [EA], movement: {direction: up, to: WD7, authority: signal}}
        - {id: P42, tracks: [LOOP B]}

  - decision: >-
      1K21 asks to pass WD2 and run to WD4 while 6S52 is still approaching.
    request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}
    expect: permitted
    lesson: >-
      The trains oppose, but block EAST END lies empty between their limits. That is enough, so long as you
      keep it empty until one of them has stopped.
    clauses: [rule-4011-4.2]

  - radio: >-
      Wandoo control, P42 at WD6. I only want to poke out past the signal, short of the points, so the
      fitter can get at the sanders.
    speaker: Driver of P42
    changes:
      trains:
        - {id: 1K21, tracks: [WA], movement: {direction: down, to: WD4, authority: verbal}}

  - decision: >-
      1K21 has its authority, and both freights are moving. P42 asks to pass WD6 onto track 12R.
    request: {train: P42, direction: down, to: 12R, pass: [WD6]}
    expect: refused
    lesson: >-
      Track 12R is part of EAST END. That block looks free because you are holding it empty between the
      freights. Nothing may use any part of it yet.
    clauses: [rule-4011-4.2]

  - event: >-
      1K21 reports at a stand at WD4. A minute later 6S52 reports at a stand at WD7. Neither holds any
      further authority.
    changes:
      trains:
        - {id: 1K21, tracks: [MAIN]}
        - {id: 6S52, tracks: [EA]}

  - decision: P42 asks again to pass WD6 onto track 12R.
    request: {train: P42, direction: down, to: 12R, pass: [WD6]}
    expect: permitted
    lesson: >-
      The hold ended when the first of the two freights stopped. With both at a stand, P42 opposes no
      movement and can have the block. Nothing marks the end of 12R, so warn the driver of that.
    clauses: [rule-4011-4.2]
