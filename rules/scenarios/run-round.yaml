format_version: 1
id: run-round
title: Running a locomotive round its wagons
topic: Shunting and worksites
order: 27
summary: A locomotive leaves its wagons on the main line, and takes three moves to reach their other end.
layout: example:mallee
steps:
  - briefing: >-
      Down grain train 7K40 ends its run on the main line at Mallee, and is to go back as 7K41. Its
      locomotive must first get to the other end of the wagons.
    situation:
      assume: normal
      trains:
        - {id: 7K40, tracks: [MAIN]}

  - radio: Mallee control, L40. We are uncoupled at the east end of the wagons, and their handbrakes are on.
    speaker: Driver of L40
    divide: {train: 7K40, into: [WAGONS, L40], vehicles: [WAGONS]}

  - decision: L40 asks to draw forward to the east sign.
    request: {train: L40, direction: down, to: MALLEE EAST, shunt: true}
    expect: permitted
    lesson: >-
      The wagons share the track, but they are wholly behind the locomotive and cannot move. That is why you
      need the order along the track. Each move of a run-round is an authority of its own.
    clauses: [rule-4011-2]

  - event: L40 stops at the east sign, and you fulfil its authority. Nobody has touched the points.
    arrives: {train: L40, direction: down, tracks: [2A]}

  - decision: L40 asks to run back to the west sign.
    request: {train: L40, direction: up, to: MALLEE WEST, shunt: true}
    expect: refused
    lesson: >-
      As the points lie, the road back is the main line, and the wagons are still on it. A fulfilled
      authority does not take them away. Set both ends of the loop first.
    clauses: [rule-4011-2]

  - event: >-
      ML1 and ML2 are set for the loop. Meanwhile freight 6S52 is coming from the west, on an order as far as
      the west sign.
    changes:
      points: {ML1: reverse, ML2: reverse}
      trains:
        - {id: 6S52, tracks: [WA], movement: {direction: down, to: MALLEE WEST, authority: order}}

  - decision: L40 asks to run through the loop to the west sign.
    request: {train: L40, direction: up, to: MALLEE WEST, via: [LOOP], shunt: true}
    expect: refused
    lesson: >-
      The two would run towards the same sign from opposite sides, with no block between them. Test each move
      when its turn comes: the railway can change half way through a run-round.
    clauses: [rule-4011-2]

  - radio: Mallee control, 6S52. We are at a stand at the west sign, and will go no further until you say so.
    speaker: Driver of 6S52
    changes:
      trains:
        - {id: 6S52, tracks: [WA], restrained: true}

  - decision: L40 asks again to run through the loop to the west sign.
    request: {train: L40, direction: up, to: MALLEE WEST, via: [LOOP], shunt: true}
    expect: permitted
    lesson: 6S52 is at a stand and will stay there, and the loop takes L40 past its wagons.
    clauses: [rule-4011-2]

  - event: L40 stops at the west sign, clear of the points, and ML1 is set for the main line.
    arrives: {train: L40, direction: up, tracks: [1A]}
    changes:
      points: {ML1: normal}

  - decision: L40 asks to go onto its wagons.
    request: {train: L40, direction: down, to: WAGONS, shunt: true}
    expect: permitted
    lesson: >-
      The limit is the wagons themselves, and not the track that they stand on. Tell the driver that they are
      there, although this is the crew that left them.

  - read_back: You give the authority, and L40 repeats it.
    speaker: Driver of L40
    expect: right
    lesson: The driver has the wagons as the limit, and will be ready to stop short of them. Confirm it.

  - event: L40 couples to the west end of the wagons. The train is now 7K41.
    arrives: {train: L40, direction: down, tracks: [MAIN]}
    join: {trains: [L40, WAGONS], as: 7K41}

  - decision: 7K41 asks to carry on out past the west sign, as the last move of the shunt.
    request: {train: 7K41, direction: up, to: WA, shunt: true}
    expect: refused
    lesson: >-
      The shunt ends at station limits. To leave Mallee the train needs an order of its own, and 6S52 is still
      standing at the sign.
