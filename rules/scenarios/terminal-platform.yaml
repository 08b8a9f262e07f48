format_version: 1
id: terminal-platform
title: Speed and limit at a terminal platform
topic: Trainstops
order: 20
summary: An arrival at a dead-end platform, with a buffer stop ahead.
source: >-
  Based on ATSB RO-2018-004 (Richmond), and simplified. The station, the trains and the calls are
  fictional, and the real event was not decided under Rule 4011.
layout: example:sheoak
steps:
  - briefing: >-
      Sheoak is a terminus. Both buffer stops are rated for 15 km/h. Platform 1 has an intermediate
      trainstop to check an arriving train's speed; platform 2 has only a fixed trainstop, 15 m from the
      buffer stop. SH2 has failed with S21 waiting at it, and the route is set for platform 2.
    situation:
      assume: normal
      signals: {SH2: failed}
      points: {SH11: reverse}
      catchpoints: {SH12: closed}
      trains:
        - {id: S21, tracks: [WA]}
    clauses: [railcorp-approach-3, railcorp-approach-7.5]

  - radio: >-
      Sheoak control, S21 at SH2. Clear day and an empty platform. Line speed is 40, so I'll run in at 30
      and make the connection.
    speaker: Driver of S21

  - decision: S21 asks to pass SH2 and run to the end of track P2A at 30 km/h.
    request: {train: S21, direction: down, to: P2A, pass: [SH2], speed: 30}
    expect: refused
    lesson: >-
      An unsignalled movement never goes above 25 km/h, however good the view. Even that is more than this
      buffer stop is rated for. The Richmond report describes a buffer stop struck at roughly 26 km/h, which
      intermediate trainstops might have prevented.
    clauses: [rule-4011-4.2, railcorp-approach-3]

  - event: >-
      You reset the route for platform 1, which is also empty. The driver offers to come in at 15 km/h.
    changes:
      points: {SH11: normal}
      catchpoints: {SH12: open}

  - decision: S21 asks to pass SH2 and run to the end of track P1B at 15 km/h.
    request: {train: S21, direction: down, to: P1B, pass: [SH2], speed: 15}
    expect: permitted
    lesson: >-
      The limit is at the fixed trainstop, which never lowers, with 40 m beyond it to the buffer stop.
      Protection is built for a certain speed, and works only if the train is held to it. Warn of the raised
      arms on the way, and that no signal or sign marks the limit.
    clauses: [railcorp-approach-3, railcorp-approach-7.6]

  - read_back: You give the authority, and S21 repeats it.
    speaker: Driver of S21
    misheard: {to: BUFFER 1}
    expect: wrong
    lesson: >-
      The driver named the buffer stop as the limit. That is past the fixed trainstop and leaves no margin.
      Give the limit again.
