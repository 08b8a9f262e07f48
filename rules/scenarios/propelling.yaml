format_version: 1
id: propelling
title: Propelling, and who directs it
topic: Shunting and worksites
order: 29
summary: A train is pushed back into the loop at Mallee, by a driver who cannot see where it is going.
layout: example:mallee
steps:
  - briefing: >-
      Ballast train 8B15 stands just inside the east sign at Mallee, with its locomotive at the east end. It
      is to be put away in the loop, so it will go back wagons first. ML2 is set for the loop.
    situation:
      assume: normal
      points: {ML2: reverse}
      trains:
        - {id: 8B15, tracks: [2A]}

  - decision: Control, 8B15. Request authority to propel back into the loop. It was empty when we came past.
    speaker: Driver of 8B15
    request: {train: 8B15, direction: up, to: LOOP, shunt: true, propelling: true}
    expect: undetermined
    lesson: >-
      Restricted speed means being able to stop within the line seen to be clear, and this driver can see only
      wagons. Ask who will be at the leading end. That is good practice, and not a clause of Rule 4011.

  - radio: Control, Mallee shunter. I'll walk ahead of the leading wagon, and I have the driver on the radio.
    speaker: Shunter

  - decision: 8B15 asks again to propel into the loop.
    request: {train: 8B15, direction: up, to: LOOP, shunt: true, propelling: true, leading: the shunter}
    expect: permitted
    lesson: >-
      The shunter now watches the line for the driver. Tell the driver to move only as directed, and to stop
      if contact is lost.

  - read_back: You give the authority, and 8B15 repeats it.
    speaker: Driver of 8B15
    omits: [propelling]
    expect: wrong
    lesson: >-
      The driver left out who directs the movement, and what to do if the radio goes quiet. A driver who takes
      silence to mean “keep coming” keeps coming. Give it again.

  - read_back: You give it again, and 8B15 repeats it.
    speaker: Driver of 8B15
    expect: right
    lesson: This time the driver has the shunter's directions, and will stop if contact is lost.

  - event: >-
      8B15 stops in the loop. Later the gang wants ballast dropped just outside the west sign, and ML1 is set
      for the loop.
    arrives: {train: 8B15, direction: up, tracks: [LOOP]}
    changes:
      points: {ML1: reverse}

  - decision: 8B15 asks to propel out past the west sign. The shunter will lead it all the way.
    request: {train: 8B15, direction: up, to: WA, shunt: true, propelling: true, leading: the shunter}
    expect: refused
    lesson: >-
      Someone at the leading end answers one question only. A shunt is held to station limits like any other
      movement, and it is the leading wagon that must stop at the sign.
