title: PROCEED towards a signal at STOP whose arm is down
layout: example:jarrah
situation:
  assume: normal
  signals: {JH2: failed, JH4: proceed}
  trainstops: {JH6: stuck-lowered}
  trains:
    - {id: 1K21, tracks: [DA2]}
request: {train: 1K21, direction: down, to: JH6, pass: [JH2]}
expect:
  verdict: refused
  findings: {irregular-indication: [JH4]}
