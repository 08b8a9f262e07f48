format_version: 1
title: Drawing off and coupling again
situation:
  assume: normal
  points: {WD13: normal}
  trains:
  - id: 7K40
    tracks: [MAIN]
    length: 420
plan:
- divide:
    train: 7K40
    into: [WAGONS, LOCO]
    vehicles: [WAGONS]
    lengths: {WAGONS: 400, LOCO: 20}
- set:
    signals: {WD4: failed}
- move:
    train: LOCO
    direction: down
    to: 12A
    pass: [WD4]
- move: {train: LOCO, direction: up, to: WAGONS}
- join:
    trains: [LOCO, WAGONS]
    as: 7K41
expect:
  verdict: permitted
  trains:
    7K41: [MAIN]
  legs: [permitted, permitted]
layout: wandoo.ttl
