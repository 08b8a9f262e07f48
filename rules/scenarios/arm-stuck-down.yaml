format_version: 1
id: arm-stuck-down
title: A trainstop arm that will not rise
topic: Trainstops
order: 17
summary: A healthy signal will not clear, and the cause is somewhere else.
layout: example:jarrah
steps:
  - briefing: >-
      A train has just left Jarrah on the Down line. JH4 went back to STOP behind it, but you have lost the
      indication of its arm. C507 is waiting at JH2, which will not clear although the line is empty.
    situation:
      assume: normal
      trainstops: {JH4: unknown}
      trains:
        - {id: C507, tracks: [DA2]}

  - decision: C507 asks to pass JH2 and run to JH4.
    request: {train: C507, direction: down, to: JH4, pass: [JH2]}
    expect: undetermined
    lesson: >-
      You do not yet know why JH2 is at STOP, or whether anything would stop the train at its limit. Both
      depend on the arm at JH4. Have somebody look.
    clauses: [sds-15-15.2.3]

  - radio: >-
      Control, technician at JH4. There is ballast jammed in the trainstop. The arm is down and will not
      come up.
    speaker: Signal technician
    changes:
      trainstops: {JH4: stuck-lowered}

  - decision: C507 asks again to pass JH2 and run to JH4.
    request: {train: C507, direction: down, to: JH4, pass: [JH2]}
    expect: permitted
    lesson: >-
      An arm that fails to rise holds the signal in rear at STOP, so JH2 is not available. The train may go,
      but tell the driver that nothing at JH4 will stop an overrun.
    clauses: [sds-15-15.2.3]

  - read_back: You give the authority, and C507 repeats it.
    speaker: Driver of C507
    misheard: {to: JH6}
    expect: wrong
    lesson: >-
      The driver said JH6, one signal too far. With the arm at JH4 down, your ear is the last thing that can
      catch this.
