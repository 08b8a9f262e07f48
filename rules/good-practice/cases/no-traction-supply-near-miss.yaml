title: The same supply, spelt another way
layout: tuart.ttl
situation:
  assume: normal
  trains:
    - {id: 3G11, tracks: [WA], supply: 25kv ac}
request: {train: 3G11, direction: down, to: MAIN}
expect: {verdict: permitted}
