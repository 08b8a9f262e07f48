format_version: 1
id: train-order-limits
title: Station limits at a Train Order location
topic: Station limits
order: 3
summary: A busy shunt at a Train Order location, with no signals at all.
source: >-
  Based on ATSB RO-2015-018 (Moondyne), and simplified. The station, the trains and the calls are
  fictional, and the real event was not decided under Rule 4011.
layout: example:mallee
steps:
  - briefing: >-
      Mallee is a Train Order location. It has no signals. Grain train 3G11 stands on the main line with
      wagons to detach.
    lesson: >-
      Its limits are the two STATION LIMITS signs, MALLEE WEST and MALLEE EAST.
    situation:
      assume: normal
      trains:
        - {id: 3G11, tracks: [MAIN]}
    clauses: [rule-4011-3.2]

  - radio: >-
      Mallee control, 3G11. We want to draw forward to the east sign. And while I have you: which wagons
      come off, where is our relief, and has the taxi been booked?
    speaker: Driver of 3G11

  - decision: >-
      3G11 asks to draw forward to MALLEE EAST. No other train holds an order towards Mallee.
    request: {train: 3G11, direction: down, to: MALLEE EAST}
    expect: permitted
    lesson: >-
      With no signals, your word is the authority, and the sign is as far as it reaches. Give the authority
      by itself. The wagons and the taxi can wait for another call.
    clauses: [rule-4011-3.2, rule-4011-2]

  - read_back: You give the authority, and 3G11 repeats it.
    speaker: Driver of 3G11
    misheard: {to: EA}
    expect: wrong
    lesson: >-
      The driver named the wrong limit. A crew with other things on its mind loses the limit easily: in the
      Moondyne report, extra instructions distracted a crew, and the train went some 400 m beyond the board.
      Give the limit again, by itself.
    clauses: [rule-4011-4.2]

  - radio: >-
      Control, 3G11, still at a stand. I did mean that. We are longer than I thought, and need three wagon
      lengths past the sign to clear the points.
    speaker: Driver of 3G11

  - decision: The first authority was never confirmed. 3G11 asks to draw forward onto track EA.
    request: {train: 3G11, direction: down, to: EA}
    expect: refused
    lesson: >-
      Three wagon lengths past the sign is outside the station. The crew must shunt in shorter cuts, or get
      an authority for the section, which this rule does not give.
    clauses: [rule-4011-3.2, rule-4011-4.2]
