format_version: 1
title: A track that shows occupied
order: 3
briefing: >-
  Suburban trains stop at Jarrah in both directions. The maintainer is on site, and can look at any track
  or points for you. A track that has been proved clear must be proved again after each train, and
  its track circuit cannot show vehicles that a train has left behind.
starts: "10:00"
minutes: 30
seed: 3
layout: example:jarrah
timetable:
  - id: 2A10
    tracks: [DA1]
    length: 140
    moves:
      - {direction: down, to: JH6}
      - {at: "10:05", direction: down, to: D6}
  - id: 2B11
    tracks: [UA]
    length: 140
    enters: "10:07"
    moves:
      - {direction: up, to: JH7}
      - {at: "10:11", direction: up, to: U6}
  - id: 2A12
    tracks: [DA1]
    length: 140
    enters: "10:12"
    moves:
      - {direction: down, to: JH6}
      - {at: "10:17", direction: down, to: D6}
failures:
  - {at: "10:00:30", track: DP1}
