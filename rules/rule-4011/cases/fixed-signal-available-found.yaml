title: A shunt signal can be cleared into an occupied line
layout: example:wandoo
situation:
  assume: normal
  points: {WD13: reverse}
  catchpoints: {WD14: closed}
  trains:
    - {id: 1K21, tracks: [SDG]}
    - {id: 6S52, tracks: [LOOP A]}
request: {train: 1K21, direction: up, to: 6S52, pass: [WD9]}
expect:
  verdict: refused
  findings: {fixed-signal-available: [WD9]}
