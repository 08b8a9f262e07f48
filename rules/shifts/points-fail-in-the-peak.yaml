format_version: 1
title: Points fail in the peak at Banksia
order: 6
briefing: >-
  It is the morning peak at the terminus. Each arrival forms a departure under the same number. The
  maintainer is on site. Points that have lost detection must be secured before anything goes over them.
starts: "07:30"
minutes: 40
seed: 6
layout: example:banksia
timetable:
  - id: 3B01
    tracks: [P2A]
    length: 90
    moves:
      - {at: "07:31", direction: up, to: UA}
  - id: 3B03
    tracks: [DA]
    length: 90
    moves:
      - {direction: down, to: P1B}
      - {at: "07:37", direction: up, to: UA}
  - id: 3B05
    tracks: [DA]
    length: 90
    enters: "07:34"
    moves:
      - {direction: down, to: P2A}
      - {at: "07:42", direction: up, to: UA}
  - id: 3B07
    tracks: [DA]
    length: 90
    enters: "07:40"
    moves:
      - {direction: down, to: P1B}
      - {at: "07:48", direction: up, to: UA}
  - id: 3B09
    tracks: [DA]
    length: 90
    enters: "07:46"
    moves:
      - {direction: down, to: P2A}
      - {at: "07:54", direction: up, to: UA}
  - id: 3B11
    tracks: [DA]
    length: 90
    enters: "07:54"
    moves:
      - {direction: down, to: P1B}
      - {at: "08:02", direction: up, to: UA}
failures:
  - {at: "07:33", points: BK31A, mended: "07:53"}
