format_version: 1
id: intermediate-trainstops
title: Running over intermediate trainstops
topic: Trainstops
order: 19
summary: Bring a train in over trainstops that check speed.
layout: example:banksia
steps:
  - briefing: >-
      Platform 1 at Banksia has two intermediate trainstops, timed at 25 km/h and 15 km/h. On a signalled
      arrival, each arm drops if the train is slow enough, and trips it if not. BK2 is cleared for 2B14.
      See the consequence twice: with a driver who keeps to the speed, and with one who is too fast.
    situation:
      assume: normal
      signals: {BK2: proceed}
      trains:
        - {id: 2B14, tracks: [DA]}
    request: {train: 2B14, direction: down, to: P1C}
    clauses: [ge-rt8018-4.3, railcorp-approach-5.1]

  - event: >-
      Now go back. This time BK2 will not clear for 2B14, and the panel has lost the indication of the
      first arm.
    changes:
      signals: {BK2: stop}
      trainstops: {BK2 ITS 1: unknown}

  - decision: >-
      2B14 asks to pass BK2 and run to the end of track P1C.
    request: {train: 2B14, direction: down, to: P1C, pass: [BK2]}
    expect: undetermined
    lesson: >-
      If that arm is down, it explains why BK2 will not clear. If it is up, you have not found the cause,
      and the driver would need warning of it. Find out which.
    clauses: [ge-rt8018-7.3]

  - radio: Control, technician on platform 1. BK2 ITS 1 is stuck down. ITS 2 is up and healthy.
    speaker: Signal technician
    changes:
      trainstops: {BK2 ITS 1: stuck-lowered}

  - radio: Control, 2B14. I'll stay under 15, so the second one should drop for me as usual.
    speaker: Driver of 2B14

  - decision: >-
      2B14 asks again to pass BK2 and run to the end of P1C.
    request: {train: 2B14, direction: down, to: P1C, pass: [BK2]}
    expect: permitted
    lesson: >-
      The stuck arm holds BK2 at STOP, so a verbal authority is right. But do not let the driver count on
      ITS 2. On our reading it times down only for a cleared route, so warn of a trip there as well as at
      BK2. Warn too that no signal or sign marks the limit.
    clauses: [ge-rt8018-7.3, ge-rt8018-7.4]

  - read_back: You give the authority, and 2B14 repeats it.
    speaker: Driver of 2B14
    expect: right
    lesson: The driver has it as you gave it. Confirm it.
