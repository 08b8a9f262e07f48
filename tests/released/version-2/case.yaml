format_version: 1
title: Propelling into a worksite
situation:
  assume: normal
  points: {WD13: normal}
  tracks: {11N: failed-clear, 12R: failed, MAIN: blocked}
  speed_limits: {11A: 10}
  order:
    LOOP A: [WAGONS, LOCO]
  trains:
  - id: W1
    tracks: [WA]
    length: 200
    may_be_shorter: true
    heading: down
  - id: WAGONS
    kind: vehicles
    tracks: [LOOP A]
    length: 400
    clear_of: [WD11]
  - id: LOCO
    tracks: [LOOP A]
    length: 20
    restrained: true
request:
  train: W1
  direction: down
  to: WD4
  pass: [WD2]
  shunt: true
  propelling: true
  leading: The shunter
  consent: {MAIN: The protection officer}
  confirmed: [rule-gates]
layout: wandoo.ttl
