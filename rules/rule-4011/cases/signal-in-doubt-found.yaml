title: An unknown track on its route may be what holds the signal
layout: example:wandoo
situation:
  assume: normal
  tracks: {MAIN: unknown}
  trains:
    - {id: 1K21, tracks: [WA]}
request: {train: 1K21, direction: down, to: 11N, pass: [WD2]}
expect:
  verdict: undetermined
  findings: {state-unknown: [MAIN]}
  absent: [fixed-signal-available]
