title: A standard gauge train into a narrow gauge loop
layout: tuart.ttl
situation:
  assume: normal
  points: {TT1: reverse}
  trains:
    - {id: 3G11, tracks: [WA], gauge: 1435}
request: {train: 3G11, direction: down, to: LOOP}
expect: {verdict: refused, findings: {wrong-gauge: [3G11]}}
