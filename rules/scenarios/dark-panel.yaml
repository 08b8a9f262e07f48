format_version: 1
id: dark-panel
title: Confirming what the panel does not show
topic: Signals, points and speed
order: 6
summary: Indications come back one by one after a power dip. Decide what you need to know.
layout: example:wandoo
steps:
  - briefing: >-
      A power dip at Wandoo has failed WD2 and blanked part of your panel. The main line shows neither clear
      nor occupied, and the goods siding is blank too. Passenger train 1P15 is waiting at WD2.
    situation:
      assume: normal
      signals: {WD2: failed}
      tracks: {MAIN: unknown, SDG: unknown}
      trains:
        - {id: 1P15, tracks: [WA]}

  - radio: >-
      Wandoo control, 1P15 at WD2. I can't see round the curve, but nothing has been through since midnight,
      has it?
    speaker: Driver of 1P15

  - decision: >-
      1P15 asks to pass WD2 and run along the main line to WD4.
    request: {train: 1P15, direction: down, to: WD4, pass: [WD2]}
    expect: undetermined
    lesson: >-
      Nothing says that the main line is occupied, and nothing says that it is clear. Hold the train and
      find out. What you expect to be true is not a report.
    clauses: [rule-4011-2, rule-4011-glossary]

  - radio: >-
      Control, technician at Wandoo. I have been along the main line from end to end and it is clear. I have
      not looked at the goods siding.
    speaker: Signal technician
    changes:
      tracks: {MAIN: clear}

  - decision: The goods siding is still blank. 1P15 asks again to pass WD2 and run to WD4.
    request: {train: 1P15, direction: down, to: WD4, pass: [WD2]}
    expect: permitted
    lesson: >-
      The siding is off the path and behind open catchpoints, so nothing in it could change the answer.
      Confirm what the movement depends on, and do not hold a train for the rest.
    clauses: [rule-4011-2]
