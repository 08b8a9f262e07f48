title: Setting back on the Down line
layout: example:jarrah
situation:
  assume: normal
  trains:
    - {id: 1K21, tracks: [D3]}
request: {train: 1K21, direction: up, to: DP1}
expect:
  verdict: permitted
  findings: {wrong-running-direction: []}
