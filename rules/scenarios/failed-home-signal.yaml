format_version: 1
id: failed-home-signal
title: Choosing between a signal and a verbal authority
topic: Signals, points and speed
order: 4
summary: A train waits at the home signal, and its driver wants to be talked past. Choose between signal and radio.
layout: example:wandoo
steps:
  - briefing: >
      You are the Network Controller for Wandoo, a crossing loop in single-line CTC territory.
      Down train 1K21 stands at the home signal, WD2. The main line is clear.
    situation:
      assume: normal
      trains:
        - {id: 1K21, tracks: [WA]}
    clauses: [rule-4011-2]

  - decision: 1K21 is at WD2, which is at STOP. Can you talk me past it, up to WD4?
    speaker: Driver of 1K21
    request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}
    expect: refused
    lesson: >
      Nothing is wrong with WD2, so clear it. The interlocking checks a signalled route for you.
      With a verbal authority, every check is yours.
    clauses: [rule-4011-4.1]

  - event: You call the route, but WD2 stays at STOP. It has failed. The points still show normal.
    changes:
      signals: {WD2: failed}

  - decision: WD2 is still at STOP. Request authority to pass it and run up to WD4.
    speaker: Driver of 1K21
    request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}
    expect: permitted
    lesson: >
      No signal can now give this movement, its path is clear, and it stays inside station limits.
      Name the signal to be passed, the limit and the speed. Rule 6013 governs passing the signal;
      it does not come with this tool, so follow your own copy.
    clauses: [rule-4011-4.2]

  - read_back: You give the authority as far as WD4, and the driver repeats it.
    speaker: Driver of 1K21
    misheard: {to: WD6}
    expect: wrong
    lesson: The driver has the wrong limit, and will act on it unless you correct it. Say it again.

  - read_back: You say the authority again, and the driver repeats it.
    speaker: Driver of 1K21
    expect: right
    lesson: The signal, the limit and the speed all match. Now the train may move.

  - event: 1K21 draws up the main line and stops at WD4.
    changes:
      trains:
        - {id: 1K21, tracks: [MAIN]}
