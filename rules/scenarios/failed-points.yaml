format_version: 1
id: failed-points
title: Moving over points that have lost detection
topic: Signals, points and speed
order: 8
summary: Points lose detection in front of a train that is booked into the loop.
layout: example:wandoo
steps:
  - briefing: >-
      Freight 7K40 is booked into the loop at Wandoo. You call points WD11 reverse. They start to move and
      never regain detection, so WD2 stays at STOP.
    situation:
      assume: normal
      points: {WD11: failed}
      trains:
        - {id: 7K40, tracks: [WA]}

  - radio: >-
      Wandoo control, 7K40 at WD2. They look to be over for the loop from here. I'll take them at a walk if
      you like.
    speaker: Driver of 7K40

  - decision: >-
      7K40 asks to pass WD2 and run through the loop to WD6.
    request: {train: 7K40, direction: down, to: WD6, pass: [WD2]}
    expect: refused
    lesson: >-
      A look from the cab cannot show that the blades are closed and will stay closed. Have failed points
      set and secured first. This is good practice: Rule 4011 has no clause on it.

  - radio: >-
      Control, track worker at WD11. I have wound them over and the clip is on. They are set for the... (the
      radio breaks up).
    speaker: Track worker
    changes:
      points: {WD11: unknown}

  - decision: >-
      7K40 asks again to pass WD2 and run to WD6.
    request: {train: 7K40, direction: down, to: WD6, pass: [WD2]}
    expect: undetermined
    lesson: >-
      You heard that the points are clipped, but not which way. Call back and ask. Do not finish somebody
      else's sentence with what you hoped to hear.

  - radio: >-
      Control, track worker. I say again: WD11 reverse, for the loop, clipped and locked. I am standing
      clear.
    speaker: Track worker
    changes:
      points: {WD11: reverse-secured}

  - decision: WD2 still will not clear. 7K40 asks to pass it and run to WD6.
    request: {train: 7K40, direction: down, to: WD6, pass: [WD2]}
    expect: permitted
    lesson: >-
      The points are secured for the path. WD2 is healthy, but it cannot clear without detection, so it is
      not available and a verbal authority is right.
    clauses: [rule-4011-4.1]
