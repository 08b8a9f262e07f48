format_version: 1
id: assisting-a-failed-train
title: Assisting a failed train
topic: Other trains
order: 11
summary: A relief locomotive comes for a freight that has failed on the main line.
layout: example:wandoo
steps:
  - briefing: >-
      Freight 6S52 has lost power on the main line at Wandoo. Relief locomotive L07 has arrived at WD2,
      which cannot clear onto an occupied line. Earlier, you gave 6S52 a verbal authority to limp up to WD3,
      and it has not been cancelled.
    situation:
      assume: normal
      trains:
        - {id: L07, tracks: [WA]}
        - {id: 6S52, tracks: [MAIN], movement: {direction: up, to: WD3, authority: verbal}}

  - radio: Wandoo control, 6S52. She fires now and then. If she picks up, I'll keep creeping towards WD3.
    speaker: Driver of 6S52

  - decision: L07 asks to pass WD2 and go onto 6S52.
    request: {train: L07, direction: down, to: 6S52, pass: [WD2]}
    expect: refused
    lesson: >-
      A train that still holds an authority may move at any moment, here straight at its rescuer. Cancel
      that authority, and get the driver's word that the train will stay put.
    clauses: [rule-4011-2]

  - radio: >-
      Control, 6S52. Understood, my authority is cancelled. We are at a stand with the brakes on, and will
      not move.
    speaker: Driver of 6S52
    changes:
      trains:
        - {id: 6S52, tracks: [MAIN], restrained: true}

  - decision: L07 asks again to pass WD2 and go onto 6S52.
    request: {train: L07, direction: down, to: 6S52, pass: [WD2]}
    expect: permitted
    lesson: >-
      Now there is one movement, and its limit is the standing train. Tell the driver that the train is
      there. Letting a locomotive onto a standing train is our reading of good practice; Rule 4011 has no
      clause on assistance.
    clauses: [rule-4011-4.2]

  - read_back: You give the authority, and L07 repeats it.
    speaker: Driver of L07
    expect: right
    lesson: The driver has the failed train as the limit, and not a signal beyond it. Confirm it.
