format_version: 1
id: worksite
title: Entering and leaving a worksite
topic: Shunting and worksites
order: 30
summary: A work train enters a worksite at Wandoo and leaves it, each time with consent.
layout: example:wandoo
steps:
  - briefing: >-
      The main line at Wandoo is blocked for resleepering, and the protection officer holds the blocking. A
      signal technician holds another on 12N, just past WD4. Work train W1 is at WD2, which cannot be cleared
      towards a blocked track.
    situation:
      assume: normal
      tracks: {MAIN: blocked, 12N: blocked}
      trains:
        - {id: W1, tracks: [WA]}

  - decision: Control, W1, with the sleepers. The gang is expecting us. Request authority to pass WD2, up to WD4.
    speaker: Driver of W1
    request: {train: W1, direction: down, to: WD4, pass: [WD2]}
    expect: refused
    lesson: >-
      To be expected is not consent. Only whoever holds the blocking knows where the people are just now, so
      ask them yourself. That is good practice, and not a clause of Rule 4011.

  - radio: Control, protection officer at Wandoo. My people are clear. W1 may come onto the main line.
    speaker: Protection officer

  - decision: W1 now asks to run right through to WD7, so as to unload on the way back.
    request:
      {train: W1, direction: down, to: WD7, pass: [WD2, WD4], consent: {MAIN: the protection officer}}
    expect: refused
    lesson: >-
      Consent covers the track that it was given for. The technician on 12N has agreed to nothing, so the
      furthest that W1 can go is WD4.

  - decision: W1 asks to pass WD2 and run up to WD4.
    request: {train: W1, direction: down, to: WD4, pass: [WD2], consent: {MAIN: the protection officer}}
    expect: permitted
    lesson: >-
      The blocking stays on, and goes on keeping everything else out. Tell the driver of the worksite, and whose
      directions to follow there.

  - read_back: You give the authority, and W1 repeats it.
    speaker: Driver of W1
    omits: [enter-worksite]
    expect: wrong
    lesson: The driver said nothing of the worksite, and may expect an empty line. Give it again.

  - event: >-
      W1 has unloaded on the main line. The technician has finished, and the blocking on 12N is removed. WD4
      has been left disconnected, and will not clear.
    arrives: {train: W1, direction: down, tracks: [MAIN]}
    changes:
      tracks: {12N: clear}
      signals: {WD4: failed}

  - decision: Control, W1. We're empty. Request authority to pass WD4 and run up to WD7.
    speaker: Driver of W1
    request: {train: W1, direction: down, to: WD7, pass: [WD4]}
    expect: refused
    lesson: >-
      The line ahead is clear, but the train is standing in a worksite, where people may be beside it or under
      it. The consent to come in was for that movement alone.

  - radio: Control, protection officer. Everyone is clear of W1, and it may leave.
    speaker: Protection officer

  - decision: W1 asks again to pass WD4 and run up to WD7.
    request: {train: W1, direction: down, to: WD7, pass: [WD4], consent: {MAIN: the protection officer}}
    expect: permitted
    lesson: W1 leaves with consent. The main line stays blocked until the protection officer gives it up.

  - read_back: You give the authority, and W1 repeats it.
    speaker: Driver of W1
    expect: right
    lesson: The driver has the signal, the limit and the worksite. Confirm it.
