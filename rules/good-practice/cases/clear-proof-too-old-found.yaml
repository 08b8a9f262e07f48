title: Proved clear a minute too long ago
layout: tuart.ttl
situation:
  assume: normal
  tracks: {MAIN: clear}
  proved_clear: {MAIN: 31}
  trains:
    - {id: 3G11, tracks: [WA]}
request: {train: 3G11, direction: down, to: MAIN}
expect: {verdict: undetermined, findings: {clear-proof-too-old: [MAIN]}}
