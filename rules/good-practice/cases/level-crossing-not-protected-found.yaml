title: A crossing is open to the road unless it is said to be protected
layout: tuart.ttl
situation:
  assume: normal
  trains:
    - {id: 3G11, tracks: [MAIN]}
request: {train: 3G11, direction: down, to: 2A}
expect: {verdict: refused, findings: {level-crossing-not-protected: [MILL ROAD]}}
