title: No block is held between two signalled movements
layout: example:wandoo
situation:
  assume: normal
  signals: {WD6: failed}
  trains:
    - {id: 1K21, tracks: [LOOP B]}
    - {id: 3G11, tracks: [WA], movement: {direction: down, to: WD4, authority: signal}}
    - {id: 6S52, tracks: [EA], movement: {direction: up, to: WD7, authority: signal}}
request: {train: 1K21, direction: down, to: 12R, pass: [WD6]}
expect:
  absent: [held-block-entered]
