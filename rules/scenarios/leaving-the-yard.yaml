format_version: 1
id: leaving-the-yard
title: Checking the path from a siding to the section
topic: Lessons from incidents
order: 21
summary: A freight works its way from the siding towards the section during a signal failure.
source: >-
  Based on ATSB RO-2010-009 (Bomen), and simplified. The station, the trains and the calls are
  fictional, and the real event was not decided under Rule 4011.
layout: example:wandoo
steps:
  - briefing: >-
      Freight 5K62 has finished loading in the goods siding at Wandoo and is to leave westwards. Shunt
      signal WD9 and departure signal WD5 have both failed. The points still answer to your panel.
    situation:
      assume: normal
      signals: {WD9: failed, WD5: failed}
      points: {WD13: reverse, WD11: reverse}
      trains:
        - {id: 5K62, tracks: [SDG]}

  - decision: >-
      5K62 asks to pass WD9 and draw along the loop to WD5.
    request: {train: 5K62, direction: up, to: WD5, pass: [WD9]}
    expect: refused
    lesson: >-
      Catchpoints WD14 are open, and would derail the train. With no signal to prove the route, you must
      check all of it. Refuse, or close the catchpoints before you authorise: either is right.

  - event: Catchpoints WD14 are now closed and detected. 5K62 has not moved.
    changes:
      catchpoints: {WD14: closed}

  - decision: >-
      5K62 asks again to pass WD9 and draw along the loop to WD5.
    request: {train: 5K62, direction: up, to: WD5, pass: [WD9]}
    expect: permitted
    lesson: The catchpoints are closed, the points lie for the path, and all of it is inside the station.
    clauses: [rule-4011-2, rule-4011-4.1]

  - read_back: You give the authority, and 5K62 repeats it.
    speaker: Driver of 5K62
    expect: right
    lesson: A correct read-back. Confirm it.

  - radio: >-
      Wandoo control, 5K62, at a stand at WD5. Brake test done, and nothing is coming for an hour. Same
      again for this one and we'll be out of your hair.
    speaker: Driver of 5K62
    changes:
      trains:
        - {id: 5K62, tracks: [LOOP A]}

  - decision: >-
      5K62 asks to pass WD5 and depart over track WA.
    request: {train: 5K62, direction: up, to: WA, pass: [WD5]}
    expect: refused
    lesson: >-
      It sounds like the last request, but this one leaves the station at WD2. The section needs its own
      kind of authority. In the Bomen report, a departure past a failed signal needed a written authority
      and got a spoken one.
    clauses: [rule-4011-4.2, rule-4011-3.1.2]
