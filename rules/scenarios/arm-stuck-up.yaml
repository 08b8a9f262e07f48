format_version: 1
id: arm-stuck-up
title: A trainstop arm that will not lower
topic: Trainstops
order: 16
summary: Trainstop arms will not go down. See what that does to their signals.
layout: example:jarrah
steps:
  - briefing: >-
      After a hard frost, the arm at JH2 will not lower. The route is set and clear, but the signal stays at
      STOP. C503 is waiting at it.
    situation:
      assume: normal
      trainstops: {JH2: stuck-raised}
      trains:
        - {id: C503, tracks: [DA2]}

  - decision: The technician says that signal JH2 itself is healthy. C503 asks to pass it and run to JH4.
    request: {train: C503, direction: down, to: JH4, pass: [JH2]}
    expect: permitted
    lesson: >-
      A signal whose arm will not lower is held at STOP by design. It is not available, so a verbal
      authority is right, with a warning that the train will trip.
    clauses: [sds-15-15.2.3, rule-4011-4.1]

  - event: >-
      C503 goes on its way. The next train, C505, arrives at JH2, whose arm is still stuck. You have cleared
      JH4 ahead of it.
    changes:
      signals: {JH4: proceed}
      trainstops: {JH4: stuck-raised}
      gone: [C503]
      trains:
        - {id: C505, tracks: [DA2]}

  - radio: >-
      Control, Jarrah platform. JH4 is showing a proceed aspect, and the arm beside it is standing up.
    speaker: Station attendant

  - decision: C505 asks to pass JH2 at STOP, then run on JH4's aspect to JH6.
    request: {train: C505, direction: down, to: JH6, pass: [JH2]}
    expect: refused
    lesson: >-
      JH4 should have been held at STOP, just as JH2 was. A proceed aspect over a raised arm means that the
      proving has failed, so the aspect cannot be trusted. Put the signal back and report it.
    clauses: [sds-15-15.2.3]

  - event: You put JH4 back to STOP, and the technician books it out of use. Its arm is still up.
    changes:
      signals: {JH4: failed}

  - decision: C505 asks to pass JH2 and JH4 at STOP and run to JH6.
    request: {train: C505, direction: down, to: JH6, pass: [JH2, JH4]}
    expect: permitted
    lesson: Now the movement relies on neither signal. Name both, and warn the driver of both arms.
    clauses: [rule-4011-4.1, sds-15-15.2.2]
