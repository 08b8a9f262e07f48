format_version: 1
situation:
  assume: normal
  followed: true
  trains:
  - id: 1K21
    tracks: [WA]
    may_be_moving: true
request:
  train: 1K21
  direction: down
  to: WD4
  pass: [WD2]
layout: wandoo.ttl
