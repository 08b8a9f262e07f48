title: Nobody has decided which leg of the points is normal
layout: marri.ttl
situation:
  assume: normal
  trains:
    - {id: 3G11, tracks: [WA]}
request: {train: 3G11, direction: down, to: MAIN}
expect: {verdict: undetermined, findings: {layout-undecided: [MR1]}}
