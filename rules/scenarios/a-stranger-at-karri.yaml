format_version: 1
id: a-stranger-at-karri
title: Checking that a train suits its route
topic: Lessons from incidents
order: 25
summary: A diverted freight meets a signal that will not clear.
source: >-
  Based on ATSB RO-2013-009 (South Dynon), and simplified. The station, the trains and the calls are
  fictional, and the real event was not decided under Rule 4011.
layout: stations/karri.ttl
steps:
  - briefing: >-
      Karri's main line is dual gauge, 1067 mm and 1435 mm. Its loop is 1067 mm. Diverted freight 8N20 is to
      wait in the loop, and the points are set, but KR2 will not clear. The fault book has it down as
      failed.
    situation:
      assume: normal
      signals: {KR2: failed}
      points: {KR11: reverse}
      trains:
        - {id: 8N20, tracks: [WA], gauge: 1435}

  - radio: >-
      Karri control, 8N20 at KR2, standard gauge, forty wagons. First time this way for me. Ready when you
      are.
    speaker: Driver of 8N20

  - decision: The loop is empty and KR11 is detected. 8N20 asks to pass KR2 and run to KR6.
    request: {train: 8N20, direction: down, to: KR6, pass: [KR2]}
    expect: refused
    lesson: >-
      The route is set and clear, and this train cannot run on it. In the South Dynon report, a signal was
      at STOP for just this reason, was thought faulty, and the train derailed. Check that the route suits
      the train. This is good practice; Rule 4011 has no clause on gauge.

  - event: >-
      You put KR11 normal and call the route along the main line. KR2 clears straight away, and you strike
      out the entry in the fault book.
    changes:
      signals: {KR2: proceed}
      points: {KR11: normal}

  - decision: The driver, still expecting to be talked in, asks for a verbal authority to KR4.
    request: {train: 8N20, direction: down, to: KR4}
    expect: refused
    lesson: KR2 never failed. It now covers the whole movement, so tell the driver to obey the signal.
    clauses: [rule-4011-4.1]

  - event: >-
      That night 8N20 is long gone, and railcar 2R12 is at KR2. The points are set for the loop. KR2 is dark,
      and the technician finds its lamp broken.
    situation:
      assume: normal
      signals: {KR2: failed}
      points: {KR11: reverse}
      trains:
        - {id: 2R12, tracks: [WA], gauge: 1067}

  - decision: The loop is empty and KR11 is detected. 2R12 asks to pass KR2 and run to KR6.
    request: {train: 2R12, direction: down, to: KR6, pass: [KR2]}
    expect: permitted
    lesson: It is the same request as the first, but this train suits the loop and the signal has a fault.
    clauses: [rule-4011-4.1, rule-4011-4.2]
