title: The crossing is protected
layout: tuart.ttl
situation:
  assume: normal
  crossings: {MILL ROAD: protected}
  trains:
    - {id: 3G11, tracks: [MAIN]}
request: {train: 3G11, direction: down, to: 2A}
expect: {verdict: permitted}
