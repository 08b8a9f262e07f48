format_version: 1
id: attaching
title: Attaching to vehicles in a shared block
topic: Shunting and worksites
order: 28
summary: A locomotive comes for some wagons at Wandoo, past a train that is standing in the same block.
layout: example:wandoo
steps:
  - briefing: >-
      Locomotive L07 is in the loop at Wandoo, and has come for the vans. Two rakes were left in the siding
      last night, and the log does not say which went in first. The road is set for the siding.
    situation:
      assume: normal
      points: {WD13: reverse}
      catchpoints: {WD14: closed}
      trains:
        - {id: L07, tracks: [LOOP A]}
        - {id: HOPPERS, tracks: [SDG], kind: vehicles}
        - {id: VANS, tracks: [SDG], kind: vehicles}

  - decision: L07 asks to go into the siding and onto the vans.
    request: {train: L07, direction: down, to: VANS, shunt: true}
    expect: refused
    lesson: >-
      A movement can go only onto the nearest vehicles. If the hoppers are in front, the driver meets them
      while still looking for the vans. Until someone who can see gives you the order, the siding is an occupied
      block.
    clauses: [rule-4011-2]

  - radio: >-
      Control, Wandoo shunter. The hoppers are nearest the points, with the vans behind them at the buffer
      stop. We'll have to draw both out. And railcar 5M31 has come into the far end of the loop, clear of WD13.
    speaker: Shunter
    changes:
      order: {SDG: [HOPPERS, VANS]}
      trains:
        - {id: 5M31, tracks: [LOOP B], clear_of: [WD13]}

  - decision: L07 asks to go onto the hoppers. You have not yet spoken to 5M31.
    request: {train: L07, direction: down, to: HOPPERS, shunt: true}
    expect: refused
    lesson: >-
      5M31 is off the path, but in the same block, and its driver is free to move. A shunt may share a block
      only with vehicles, or with a train that has been told to stay. That is good practice, and not a clause
      of Rule 4011.
    clauses: [rule-4011-2]

  - radio: Control, 5M31. Understood, we stay where we are until you tell us otherwise.
    speaker: Driver of 5M31
    changes:
      trains:
        - {id: 5M31, restrained: true}

  - decision: L07 asks again to go onto the hoppers.
    request: {train: L07, direction: down, to: HOPPERS, shunt: true}
    expect: permitted
    lesson: >-
      The limit is the nearer rake, and nothing else in the block can move. Warn the driver of both: the
      hoppers ahead, and the train close by.

  - read_back: You give the authority, and L07 repeats it.
    speaker: Driver of L07
    misheard: {to: VANS}
    expect: wrong
    lesson: >-
      The driver still has the vans in mind, and they are a whole rake further on. Correct the limit, and have
      it repeated.

  - event: L07 couples to the hoppers, and the shunter couples the hoppers to the vans.
    arrives: {train: L07, direction: down, tracks: [SDG]}
    join: {trains: [L07, HOPPERS, VANS], as: L07}

  - decision: L07 asks to draw both rakes out past WD9, as far as WD5. Both signals are working.
    request: {train: L07, direction: up, to: WD5, pass: [WD9], shunt: true}
    expect: refused
    lesson: Calling a movement a shunt does not put the signals aside. WD9 can give this one, so clear it.
    clauses: [rule-4011-4.1]
