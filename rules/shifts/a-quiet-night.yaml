format_version: 1
title: A quiet night at Wandoo
order: 1
briefing: >-
  Two trains are due, one each way, and both run through on the main line. Clear their signals, and answer
  whoever calls. If a signal will not clear, mark it failed and authorise the train past it.
starts: "02:00"
minutes: 20
seed: 7
layout: example:wandoo
timetable:
  - id: 1K21
    tracks: [WA]
    length: 400
    moves:
      - {direction: down, to: EA, via: [MAIN]}
  - id: 6S52
    tracks: [EA]
    length: 300
    enters: "02:10"
    moves:
      - {direction: up, to: WA, via: [MAIN]}
failures:
  - {at: "02:00", signal: WD2}
