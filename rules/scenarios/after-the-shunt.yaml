format_version: 1
id: after-the-shunt
title: Checking the line after a shunt
topic: Lessons from incidents
order: 23
summary: The shunting is over, the paperwork is closed, and the next train is at the sign.
source: >-
  Based on ATSB RO-2010-002 (Manildra), and simplified. The station, the trains and the calls are
  fictional, and the real event was not decided under Rule 4011.
layout: example:mallee
steps:
  - briefing: >-
      You have just taken over at Mallee. The log shows that a grain train shunted here this morning and has
      since left, and that its authority was fulfilled. The log does not say where its wagons were placed.
      Freight 4G12 is at the east sign.
    situation:
      assume: normal
      tracks: {MAIN: unknown, LOOP: unknown}
      trains:
        - {id: 4G12, tracks: [EA]}

  - decision: No authority is in force at Mallee. 4G12 asks to come in along the main line.
    request: {train: 4G12, direction: up, to: MAIN}
    expect: undetermined
    lesson: >-
      A fulfilled authority tells you that a movement has ended. It does not tell you that the line is
      empty. Ask the people who did the shunting.
    clauses: [rule-4011-2]

  - radio: >-
      Control, Mallee shunter. Twelve wagons on the main for the silo, handbrakes on. Nothing in the loop.
    speaker: Shunter
    changes:
      tracks: {MAIN: occupied, LOOP: clear}

  - decision: The points still lie for the main line, and 4G12 repeats its request.
    request: {train: 4G12, direction: up, to: MAIN}
    expect: refused
    lesson: >-
      Wagons hold no authority and make no calls, but they fill a block. In the Manildra report, vehicles on
      the main line dropped out of mind once the shunt order was closed. Record what is left behind.
    clauses: [rule-4011-2, rule-4011-glossary]

  - event: The shunter sets points ML2 for the loop and reports them locked.
    changes:
      points: {ML2: reverse}

  - decision: >-
      4G12 asks to come into the loop.
    request: {train: 4G12, direction: up, to: LOOP}
    expect: permitted
    lesson: >-
      The loop has been reported clear, and the wagons are in another block. No signal or sign marks the far
      end of the loop, so warn the driver of that.
    clauses: [rule-4011-2]

  - read_back: You give the authority, and 4G12 repeats it.
    speaker: Driver of 4G12
    misheard: {to: MAIN}
    expect: wrong
    lesson: >-
      The driver had the road right, but gave the limit as the main line, which is where the wagons are.
      Correct it, and have it repeated again.
