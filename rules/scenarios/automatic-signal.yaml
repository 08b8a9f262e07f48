format_version: 1
id: automatic-signal
title: Holding a train at an automatic signal
topic: Other trains
order: 13
summary: A train must set back towards another that is waiting at an automatic signal.
layout: example:jarrah
steps:
  - briefing: >-
      C513 has a defect in platform 1 at Jarrah, and must set back as far as JH2 so that it can cross over.
      No signal can give that movement. The next Down train, C515, is at a stand on DA1, at automatic signal
      12.4. Track DA2, between that signal and JH2, is empty.
    situation:
      assume: normal
      trains:
        - {id: C513, tracks: [DP1], heading: down}
        - {id: C515, tracks: [DA1]}

  - decision: C513 asks to set back to JH2. C515 holds no authority from you.
    request: {train: C513, direction: up, to: JH2}
    expect: refused
    lesson: >-
      You cannot hold an automatic signal at STOP. With DA2 empty, 12.4 clears, and C515 may run up to JH2
      with no block between the trains. Refuse, or tell its driver to stay before you authorise: either is
      right. This is our reading; Rule 4011 has no clause on it.
    clauses: [rule-4011-4.2]

  - radio: >-
      Jarrah control, C515. Reading back: stay at 12.4, whatever it shows, and do not move until you tell me.
    speaker: Driver of C515
    changes:
      trains:
        - {id: C515, restrained: true}

  - decision: C513 asks again to set back to JH2.
    request: {train: C513, direction: up, to: JH2}
    expect: permitted
    lesson: >-
      It is the driver's read-back that holds C515, and not the signal. Do not release that train until C513
      has finished its movement.
    clauses: [rule-4011-4.2]

  - read_back: You give the authority, and C513 repeats it.
    speaker: Driver of C513
    expect: right
    lesson: The driver has the limit, and knows that the train is setting back. Confirm it.
