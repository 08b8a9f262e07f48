format_version: 1
id: isolated-tripcock
title: Moving a train with a tripcock defect
topic: Trainstops
order: 18
summary: A train with a tripcock defect arrives at a terminus that works under the British standard.
layout: example:banksia
steps:
  - briefing: >-
      Banksia is a terminus that works under GE/RT8018. Home signal BK2 has failed, and 2B10 is waiting at
      it for platform 1.
    situation:
      assume: normal
      signals: {BK2: failed}
      trains:
        - {id: 2B10, tracks: [DA]}

  - radio: >-
      Banksia control, 2B10. I have only just taken over. There is a note about the tripcock in the defect
      book, and I have not checked whether it was cut out.
    speaker: Driver of 2B10
    changes:
      trains:
        - {id: 2B10, tracks: [DA], tripcock: unknown}

  - decision: >-
      2B10 asks to pass BK2 and run into platform 1, to the end of track P1C.
    request: {train: 2B10, direction: down, to: P1C, pass: [BK2]}
    expect: undetermined
    lesson: >-
      Every trainstop ahead depends on that tripcock. An isolated one is indicated in the cab, so ask the
      driver to look.
    clauses: [ge-rt8018-11.6, ge-rt8018-4.5]

  - radio: Control, 2B10. The isolation light is on. At least we won't trip on the way in.
    speaker: Driver of 2B10
    changes:
      trains:
        - {id: 2B10, tracks: [DA], tripcock: isolated}

  - decision: >-
      2B10 asks for the same movement. Nothing else has been arranged.
    request: {train: 2B10, direction: down, to: P1C, pass: [BK2]}
    expect: refused
    lesson: >-
      No arm can stop this train, including those that guard the buffer stop. Under this standard it needs
      an agreed procedure before it goes in among the trainstops.
    clauses: [ge-rt8018-4.5, ge-rt8018-6.2]

  - radio: >-
      Control, supervisor. Our agreed procedure for this is a second competent person in the cab. The guard
      has gone forward and is there now.
    speaker: Operations supervisor

  - decision: >-
      2B10 asks for the same movement, with a second person in the cab as agreed.
    request: {train: 2B10, direction: down, to: P1C, pass: [BK2], procedure: Second competent person in the cab}
    expect: permitted
    lesson: >-
      Record the procedure, remind the crew that no trainstop will act, and warn that nothing marks the
      limit. The standard leaves the procedure to be agreed by the railway and its operators; the second
      person is only this story's example.
    clauses: [ge-rt8018-4.5, ge-rt8018-12.1]
