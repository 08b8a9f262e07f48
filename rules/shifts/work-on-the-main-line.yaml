format_version: 1
title: Work on the main line
order: 4
briefing: >-
  A ganger wants the main line at Wandoo between trains. Block it only when nothing is signalled onto it,
  and take it back only on the ganger's word. 6S52 is booked through the loop while they work.
starts: "13:00"
minutes: 30
seed: 4
layout: example:wandoo
timetable:
  - id: 1K21
    tracks: [WA]
    length: 300
    moves:
      - {direction: down, to: EA, via: [MAIN]}
  - id: 6S52
    tracks: [EA]
    length: 300
    enters: "13:07"
    moves:
      - {direction: up, to: WD5}
      - {at: "13:11", direction: up, to: WA}
  - id: 1K23
    tracks: [WA]
    length: 300
    enters: "13:20"
    moves:
      - {direction: down, to: EA, via: [MAIN]}
failures:
  - {at: "13:05", signal: WD7}
work_parties:
  - {name: Ganger, at: "13:01:30", tracks: [MAIN], minutes: 10, work: a rail weld}
