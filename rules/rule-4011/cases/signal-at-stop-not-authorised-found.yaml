title: The wrong signal is named
layout: example:wandoo
situation:
  assume: normal
  signals: {WD2: failed}
  trains:
    - {id: 1K21, tracks: [WA]}
request: {train: 1K21, direction: down, to: WD4, pass: [WD3]}
expect:
  verdict: refused
  findings: {signal-at-stop-not-authorised: [WD2]}
