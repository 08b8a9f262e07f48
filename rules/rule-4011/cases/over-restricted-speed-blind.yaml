title: With 2 m of visibility no speed is slow enough
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  trains:
    - {id: 1K21, tracks: [WA]}
request: {train: 1K21, direction: down, to: WD4, pass: [WD2], visibility: 2}
expect:
  verdict: refused
  max_speed: 0
  findings: {over-restricted-speed: []}
