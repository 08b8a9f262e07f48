format_version: 1
title: Shunting the goods siding
order: 5
briefing: >-
  Light engine 7L01 is in the loop. It is to go onto the wagons in the goods siding, draw them out, set back to
  leave the empties at the east end of the loop, and take the rest west. No signal leads into the siding. 6S52 runs through on the main line meanwhile.
starts: "15:00"
minutes: 30
seed: 5
layout: example:wandoo
timetable:
  - {id: WAGONS, kind: vehicles, tracks: [SDG], length: 120}
  - id: 7L01
    tracks: [LOOP A]
    length: 20
    moves:
      - {at: "15:00:30", direction: down, to: WAGONS, shunt: true}
      - {at: "15:05", direction: up, to: WD5, shunt: true}
      - {at: "15:10", direction: down, to: WD6, shunt: true, propelling: true, detach: {id: EMPTIES, length: 40}}
      - {at: "15:15", direction: up, to: WD5, shunt: true}
      - {at: "15:20", direction: up, to: WA}
  - id: 6S52
    tracks: [EA]
    length: 300
    enters: "15:03"
    moves:
      - {direction: up, to: WA, via: [MAIN]}
failures:
  - {at: "15:02", signal: WD9}
