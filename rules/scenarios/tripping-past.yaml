format_version: 1
id: tripping-past
title: Tripping past a failed signal
topic: Trainstops
order: 15
summary: Take a suburban train past a failed signal that has a trainstop, and deal with what follows.
source: >-
  Based on RAIB 04/2021 (Chalfont & Latimer), and simplified. The station, the trains and the calls are
  fictional, and the real event was not decided under Rule 4011.
layout: example:jarrah
steps:
  - briefing: >-
      Jarrah's running signals have trainstops. JH2 has failed with C501 waiting at it. C499 is still in
      platform 1.
    lesson: >-
      While a signal is at STOP its arm is up, and a train that passes strikes it with its tripcock and is
      braked.
    situation:
      assume: normal
      signals: {JH2: failed}
      trains:
        - {id: C501, tracks: [DA2]}
        - {id: C499, tracks: [DP1]}
    clauses: [sds-15-15.2.2]

  - decision: C501 asks to pass JH2 and draw up to JH4, short of the platform.
    request: {train: C501, direction: down, to: JH4, pass: [JH2]}
    expect: permitted
    lesson: >-
      Your words do not lower the arm. Tell the driver to expect the trip at JH2, so that this one is
      planned and any other stands out.
    clauses: [sds-15-15.2.2, rule-4011-4.1]

  - event: >-
      C501 trips at JH2, calls you, resets and draws forward. Then it misjudges the stop and trips again, on
      the arm at JH4. It sets back under your direction and now stands at JH4, which is at STOP. It holds no
      authority.
    changes:
      trains:
        - {id: C501, tracks: [D2]}

  - radio: >-
      Jarrah control, C501. That one must be playing up like the last. I have reset and have my air back, so
      I'll carry on into the platform.
    speaker: Driver of C501

  - decision: C501 asks to pass JH4 and run to JH6.
    request: {train: C501, direction: down, to: JH6, pass: [JH4]}
    expect: refused
    lesson: >-
      JH4 is at STOP because C499 is in the platform. A reset releases the brakes, and gives no authority to
      move. In the Chalfont & Latimer report, a driver who reset and carried on ended up roughly 23 m short
      of another train.
    clauses: [rule-4011-2, rule-4011-4.1]

  - event: >-
      C499 departs and clears the station. JH4 clears for C501, its arm goes down, and the train runs in on
      the signal.
    changes:
      signals: {JH4: proceed}
      gone: [C499]
      trains:
        - {id: C501, tracks: [D2], movement: {direction: down, to: JH6, authority: signal}}
    clauses: [sds-15-15.2.2]
