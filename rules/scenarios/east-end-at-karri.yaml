format_version: 1
id: east-end-at-karri
title: Moving over a level crossing
topic: Lessons from incidents
order: 26
summary: >-
  One short movement, and everything on its path.
source: >-
  Based on RAIB 05/2025 (Redcar), and simplified. The station, the trains and the calls are fictional,
  and the real event was not decided under Rule 4011.
layout: stations/karri.ttl
steps:
  - briefing: >-
      Railcar 2R08 is on the main line at Karri and must draw forward to KR7 to make room behind it. KR4
      will not clear and has been entered as failed. The points are detected and the tracks show clear. The
      indication for Mill Road is blank.
    situation:
      assume: normal
      signals: {KR4: failed}
      crossings: {MILL ROAD: unknown}
      trains:
        - {id: 2R08, tracks: [MAIN], gauge: 1067}

  - decision: >-
      2R08 asks to pass KR4 and run to KR7.
    request: {train: 2R08, direction: down, to: KR7, pass: [KR4]}
    expect: undetermined
    lesson: >-
      The path runs over Mill Road, and you do not know what the crossing is doing. Clear tracks tell you
      nothing about the road.

  - radio: >-
      Karri control, 2R08. I can see the crossing from here. The booms are up, but there is not a car in
      sight.
    speaker: Driver of 2R08

  - decision: >-
      2R08 asks again to pass KR4 and run to KR7.
    changes:
      crossings: {MILL ROAD: open}
    request: {train: 2R08, direction: down, to: KR7, pass: [KR4]}
    expect: refused
    lesson: >-
      The crossing is open to the road, and an empty road does not stay empty. In the Redcar report, an open
      crossing was what kept the signal at STOP; it was thought faulty, and the train struck a car. Checking
      crossings is good practice, with no clause in Rule 4011.

  - radio: >-
      Control, technician at Mill Road. I have the booms down by hand and the road is closed. KR4 will be
      out of use until I have repaired the crossing controls.
    speaker: Signal technician
    changes:
      crossings: {MILL ROAD: protected}

  - decision: >-
      2R08 asks once more to pass KR4 and run to KR7.
    request: {train: 2R08, direction: down, to: KR7, pass: [KR4]}
    expect: permitted
    lesson: >-
      You know why the signal will not clear, and you have done by hand what it would have checked: the
      points, the tracks and the crossing. That is the whole job.
    clauses: [rule-4011-2, rule-4011-4.1, rule-4011-4.2]

  - read_back: You give the authority, and 2R08 repeats it.
    speaker: Driver of 2R08
    expect: right
    lesson: The read-back is right. Confirm it.
