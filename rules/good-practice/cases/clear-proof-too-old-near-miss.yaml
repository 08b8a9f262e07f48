title: Proved clear just lately enough
layout: tuart.ttl
situation:
  assume: normal
  tracks: {MAIN: clear}
  proved_clear: {MAIN: 30}
  trains:
    - {id: 3G11, tracks: [WA]}
request: {train: 3G11, direction: down, to: MAIN}
expect: {verdict: permitted}
