title: An electric train into a loop without wires
layout: tuart.ttl
situation:
  assume: normal
  points: {TT1: reverse}
  trains:
    - {id: 3G11, tracks: [WA], supply: 25 kV AC}
request: {train: 3G11, direction: down, to: LOOP}
expect: {verdict: refused, findings: {no-traction-supply: [3G11]}}
