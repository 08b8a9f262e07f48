title: An unknown track off its route cannot be
layout: example:wandoo
situation:
  assume: normal
  tracks: {LOOP A: unknown}
  trains:
    - {id: 1K21, tracks: [WA]}
request: {train: 1K21, direction: down, to: 11N, pass: [WD2]}
expect:
  verdict: refused
  findings: {fixed-signal-available: [WD2]}
  absent: [state-unknown]
