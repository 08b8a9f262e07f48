format_version: 1
id: will-not-clear
title: Finding why a signal will not clear
topic: Lessons from incidents
order: 24
summary: A signal with a history of faults will not clear, and a colleague knows why.
source: >-
  Based on ATSB RO-2024-001 (Upper Ferntree Gully), and simplified. The station, the trains and the
  calls are fictional, and the real event was not decided under Rule 4011.
layout: example:wandoo
steps:
  - briefing: >-
      You are relieving at Wandoo in the evening peak. 1P33 has stood at WD2 for six minutes, and the signal
      will not clear. Your colleague has entered it as failed. The indication of WD7, at the far end, is
      blank, and 2P34 is due from that direction.
    situation:
      assume: normal
      signals: {WD2: failed, WD7: unknown}
      trains:
        - {id: 1P33, tracks: [WA]}

  - radio: WD2 did this last week, and it was only a relay. I would talk them past it.
    speaker: Outgoing controller

  - decision: >-
      1P33 asks to pass WD2 and run along the main line to WD4.
    request: {train: 1P33, direction: down, to: WD4, pass: [WD2]}
    expect: undetermined
    lesson: >-
      If WD7 is cleared, the main line has been given to a train from the other end. Before you accept that
      a signal is faulty, ask what would hold a healthy one at STOP.
    clauses: [rule-4011-2, rule-4011-4.2]

  - radio: Wandoo control, 2P34, approaching from the east. WD7 is showing proceed for the main.
    speaker: Driver of 2P34
    changes:
      signals: {WD7: proceed}
      trains:
        - {id: 2P34, tracks: [EA], movement: {direction: up, to: WD3, authority: signal}}

  - decision: >-
      1P33 is now ten minutes late, and asks again to pass WD2 and run to WD4.
    request: {train: 1P33, direction: down, to: WD4, pass: [WD2]}
    expect: refused
    lesson: >-
      WD2 was doing its job: the main line is set for 2P34. In the Upper Ferntree Gully report, an opposing
      train was likewise the cause of a supposed fault, and the order needed no second person's check. Ask
      for one.
    clauses: [rule-4011-2]

  - event: >-
      2P34 stops at WD3. You set the route into the loop, and WD2 clears at once.
    changes:
      signals: {WD2: proceed, WD7: stop}
      points: {WD11: reverse}
      trains:
        - {id: 2P34, tracks: [MAIN]}
    clauses: [rule-4011-4.1]

  - event: >-
      An hour later both trains have gone, and 1P37 is at WD2. WD7 shows STOP and the main line is set and
      clear, but WD2 will not clear. The technician finds a burnt relay.
    situation:
      assume: normal
      signals: {WD2: failed}
      trains:
        - {id: 1P37, tracks: [WA]}

  - decision: 1P37 asks to pass WD2 and run along the main line to WD4.
    request: {train: 1P37, direction: down, to: WD4, pass: [WD2]}
    expect: permitted
    lesson: This time you have ruled out all that would hold a healthy signal at STOP.
    clauses: [rule-4011-4.1, rule-4011-4.2]
