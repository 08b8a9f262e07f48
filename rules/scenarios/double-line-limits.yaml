format_version: 1
id: double-line-limits
title: Finding station limits on a double line
topic: Station limits
order: 2
summary: Two test trains, one on each line. Find the limits in double-line CTC territory.
layout: example:jarrah
steps:
  - briefing: >-
      Jarrah is in double-line CTC territory. A cable fault has failed both platform starting signals, JH6
      and JH7, with a test train waiting at each.
    lesson: >-
      On each line the station begins at the first controlled absolute signal. It ends at the last one,
      unless points or a shunt set back signal lie further on.
    situation:
      assume: normal
      signals: {JH6: failed, JH7: failed}
      trains:
        - {id: T501, tracks: [DP1]}
        - {id: T502, tracks: [UP2]}
    clauses: [rule-4011-3.1.1]

  - radio: >-
      Jarrah control, T502 in platform 2. We need a run for a brake test. Can we go up to the next signal,
      12.5?
    speaker: Driver of T502

  - decision: T502 asks to pass JH7 and run to signal 12.5. The Up line is clear all the way.
    request: {train: T502, direction: up, to: 12.5, pass: [JH7]}
    expect: refused
    lesson: >-
      On the Up line the station ends at points JH21B, the last thing beyond JH7. Signal 12.5 is an
      automatic signal out in the section, and an automatic signal never marks a station limit.
    clauses: [rule-4011-3.1.1, rule-4011-3]

  - radio: Control, T501 in platform 1. Same test for us. We can do it between here and JH23.
    speaker: Driver of T501

  - decision: T501 asks to pass JH6 and run over points JH22A to JH23.
    request: {train: T501, direction: down, to: JH23, pass: [JH6]}
    expect: permitted
    lesson: >-
      JH6 is the last controlled absolute signal on the Down line, but shunt set back signal JH23 stands
      beyond it and carries the limits out that far. Work out each line separately.
    clauses: [rule-4011-3.1.1]

  - read_back: You give the authority, and T501 repeats it.
    speaker: Driver of T501
    expect: right
    lesson: >-
      The train, the signal and the limit all came back as you gave them. Confirm it, and only then may the
      train move.
