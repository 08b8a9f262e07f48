title: Another track of a block on the path is blocked
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  tracks: {11R: blocked}
  trains:
    - {id: 1K21, tracks: [WA]}
request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}
expect:
  verdict: refused
  findings: {track-blocked: [11R]}
