format_version: 1
situation:
  assume: normal
  points: {WD13: normal}
  trains:
  - id: LOCO
    tracks: [MAIN]
    length: 20
goal: {train: LOCO, to: WD6, direction: down}
layout: wandoo.ttl
