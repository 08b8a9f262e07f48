title: Nobody knows whether the crossing is protected
layout: tuart.ttl
situation:
  assume: normal
  crossings: {MILL ROAD: unknown}
  trains:
    - {id: 3G11, tracks: [MAIN]}
request: {train: 3G11, direction: down, to: 2A}
expect: {verdict: undetermined, findings: {state-unknown: [MILL ROAD]}}
