format_version: 1
id: passing-at-stop
title: Naming each signal to be passed at STOP
topic: Signals, points and speed
order: 5
summary: Pass signals at STOP after a lightning strike, and listen to what comes back.
layout: example:wandoo
steps:
  - briefing: >-
      Lightning has failed WD2 and WD4 at Wandoo. The points are still detected and the tracks show clear.
      Inspection train 2T05 is at WD2, bringing technicians to the east end. Passing a signal at STOP comes
      under Rule 6013, which does not come with this tool: have your own copy to hand.
    situation:
      assume: normal
      signals: {WD2: failed, WD4: failed}
      trains:
        - {id: 2T05, tracks: [WA]}
    clauses: [rule-4011-4.1]

  - radio: Wandoo control, 2T05 at WD2. Request to pass WD2 and run through on the main to WD7.
    speaker: Driver of 2T05

  - decision: The request, as made, is to pass WD2 at STOP and run to WD7.
    request: {train: 2T05, direction: down, to: WD7, pass: [WD2]}
    expect: refused
    lesson: >-
      WD4 is on the way, at STOP, and nobody has mentioned it. Naming a limit does not authorise the signals
      before it. Trace the path and name each one.
    clauses: [rule-4011-4.1]

  - radio: >-
      Control, 2T05. Amending that: WD2 and WD4, both at STOP, as far as WD7.
    speaker: Driver of 2T05

  - decision: >-
      2T05 asks to pass WD2 and WD4 and run to WD7.
    request: {train: 2T05, direction: down, to: WD7, pass: [WD2, WD4]}
    expect: permitted
    lesson: >-
      Every signal that faces the train is now named, and the limit is inside the station. WD3 faces the
      other way, so it does not apply.
    clauses: [rule-4011-4.1, rule-4011-4.2]

  - read_back: You give the authority, and 2T05 repeats it.
    speaker: Driver of 2T05
    misheard: {pass: [WD2]}
    expect: wrong
    lesson: >-
      The driver left out WD4. If it was not repeated, you do not know that it was heard. Say the authority
      again.
    clauses: [rule-4011-4.1]

  - read_back: You say the authority again, and the driver repeats it.
    speaker: Driver of 2T05
    expect: right
    lesson: Both signals and the limit came back this time. Confirm it.
