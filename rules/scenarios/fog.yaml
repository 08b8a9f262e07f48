format_version: 1
id: fog
title: Restricted speed in fog
topic: Signals, points and speed
order: 7
summary: Work out restricted speed when the driver cannot see far.
layout: example:wandoo
steps:
  - briefing: >-
      It is dawn at Wandoo, WD2 has failed, and freight 1K21 is waiting. The rule gives no braking figures,
      so this lesson assumes 0.3 m/s² and 4 seconds to react.
    lesson: >-
      Restricted speed has two parts: the train must be able to stop in half the clear track that the driver
      can see, and it must never go above 25 km/h.
    situation:
      assume: normal
      signals: {WD2: failed}
      trains:
        - {id: 1K21, tracks: [WA]}
    clauses: [rule-4011-glossary, rule-4011-4.2]

  - radio: >-
      Wandoo control, 1K21 at WD2. Thick fog here, I can see about 80 metres. I'll keep it down to 20.
    speaker: Driver of 1K21

  - decision: >-
      1K21 asks to pass WD2 and run to WD4 at 20 km/h, with 80 m of visibility.
    request: {train: 1K21, direction: down, to: WD4, pass: [WD2], visibility: 80, speed: 20}
    expect: refused
    lesson: >-
      Half of 80 m is 40 m. On our assumed figures, a train at 20 km/h needs about 74 m to stop, and 13 km/h
      is the most that fits. The 25 km/h is only a ceiling.
    clauses: [rule-4011-glossary, rule-4011-4.2]

  - radio: Control, 1K21. Still 80 metres. I can bring her in at 10.
    speaker: Driver of 1K21

  - decision: >-
      1K21 asks for the same movement at 10 km/h.
    request: {train: 1K21, direction: down, to: WD4, pass: [WD2], visibility: 80, speed: 10}
    expect: permitted
    lesson: >-
      At 10 km/h the train stops in about 24 m on the same figures, well inside the 40 m. If the fog
      thickens, the driver must slow down again.
    clauses: [rule-4011-glossary]

  - read_back: You give the authority, and 1K21 repeats it.
    speaker: Driver of 1K21
    misheard: {speed: 25}
    expect: wrong
    lesson: >-
      The driver repeated the usual 25 km/h from habit. In this fog that is too fast to stop in time.
      Correct it before the train moves.
    clauses: [rule-4011-4.2]
