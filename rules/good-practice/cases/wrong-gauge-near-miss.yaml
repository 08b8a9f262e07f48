title: Dual gauge takes either train
layout: tuart.ttl
situation:
  assume: normal
  trains:
    - {id: 3G11, tracks: [WA], gauge: 1435 mm}
request: {train: 3G11, direction: down, to: MAIN}
expect: {verdict: permitted}
