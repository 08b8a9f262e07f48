format_version: 1
id: single-line-limits
title: Finding station limits on a single line
topic: Station limits
order: 1
summary: A ballast train needs room to shunt. Find the limits in single-line CTC territory.
layout: example:wandoo
steps:
  - briefing: >-
      You are the Network Controller for Wandoo, a crossing loop in single-line CTC territory. Ballast train
      7B31 is on the main line.
    lesson: >-
      When no signal can be used, you move trains by verbal authority, and that works only inside station
      limits. Here they run from home signal WD2, in the west, to home signal WD7, in the east.
    situation:
      assume: normal
      trains:
        - {id: 7B31, tracks: [MAIN]}
    clauses: [rule-4011-3.1.2, rule-4011-2]

  - event: >-
      You set the route for 7B31 to draw forward. Signal WD4 stays at STOP, and the technician confirms that
      it has failed.
    changes:
      signals: {WD4: failed}

  - radio: >-
      Wandoo control, 7B31 at WD4. We have ballast to drop at the east end. Can we draw up as far as WD7?
    speaker: Driver of 7B31

  - decision: >-
      7B31 asks to pass WD4 and run to WD7. Nothing else is about.
    request: {train: 7B31, direction: down, to: WD7, pass: [WD4]}
    expect: permitted
    lesson: >-
      WD7 faces the other way, but it still marks the end of the station. A movement may go right up to it,
      at restricted speed, once the crew has been told not to go beyond the limits.
    clauses: [rule-4011-3.1.2, rule-4011-4.2]

  - radio: >-
      Control, 7B31. Cancel that, we have not moved. The gang wants the last two wagons dropped a bit
      further out. Make it the east approach, and we will come straight back.
    speaker: Driver of 7B31

  - decision: >-
      7B31 has not moved and holds no authority. It now asks to pass WD4 and run onto track EA, which is
      clear.
    request: {train: 7B31, direction: down, to: EA, pass: [WD4]}
    expect: refused
    lesson: >-
      Track EA is beyond WD7, so it is in the section. An empty line and a short trip change nothing: this
      verbal authority ends where the station does.
    clauses: [rule-4011-3.1.2, rule-4011-4.2]
