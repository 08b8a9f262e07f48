format_version: 1
title: A cross in the fog
order: 2
briefing: >-
  Fog has come down, and drivers can see 150 m. 1K21 takes the main line and 6S52 the loop, and they cross
  here. Think about what the other train is doing before you authorise either of them.
starts: "05:30"
minutes: 25
seed: 2
visibility: 150
layout: example:wandoo
timetable:
  - id: 1K21
    tracks: [WA]
    length: 400
    moves:
      - {direction: down, to: WD4}
      - {at: "05:36", direction: down, to: EA}
  - id: 6S52
    tracks: [EA]
    length: 300
    enters: "05:31"
    moves:
      - {direction: up, to: WD5}
      - {at: "05:36", direction: up, to: WA}
failures:
  - {at: "05:30", signal: WD2}
