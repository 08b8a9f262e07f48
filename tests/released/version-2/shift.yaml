format_version: 1
id: wandoo-night
title: A night at Wandoo
order: 9
briefing: WD2 has failed, and a ganger wants the loop.
starts: '23:55'
minutes: 10
seed: 7
visibility: 400
timetable:
- id: 1K21
  tracks: [WA]
  length: 300
  gauge: 1435
  supply: none
  moves:
  - at: '23:55'
    direction: down
    to: WD4
    via: [MAIN]
failures:
- at: '23:55'
  signal: WD2
- at: '23:56'
  track: SDG
  mended: '23:59'
work_parties:
- name: Ganger
  at: '23:57'
  tracks: [LOOP B]
  minutes: 2
  work: a rail weld
layout: |
  @prefix sl: <urn:stationlimits:ontology#> .
  @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
  @prefix : <urn:example:wandoo#> .

  :station-wandoo
      a sl:Station ;
      rdfs:label "Wandoo" ;
      sl:territory sl:SingleLineCTC ;
      sl:proofMinutes 20 ;
      sl:shuntPastDeparture true ;
  .

  :block-east-approach
      a sl:Block ;
      rdfs:label "EAST APPROACH" ;
  .

  :block-east-end
      a sl:Block ;
      rdfs:label "EAST END" ;
  .

  :block-goods-siding
      a sl:Block ;
      rdfs:label "GOODS SIDING" ;
  .

  :block-loop-line
      a sl:Block ;
      rdfs:label "LOOP LINE" ;
  .

  :block-main-line
      a sl:Block ;
      rdfs:label "MAIN LINE" ;
  .

  :block-west-approach
      a sl:Block ;
      rdfs:label "WEST APPROACH" ;
  .

  :block-west-end
      a sl:Block ;
      rdfs:label "WEST END" ;
  .

  :node-east
      a sl:Boundary ;
      sl:x 1300 ;
      sl:y 0 ;
  .

  :node-j1
      a sl:Joint ;
      sl:x 200 ;
      sl:y 0 ;
  .

  :node-j2
      a sl:Joint ;
      sl:x 400 ;
      sl:y 0 ;
  .

  :node-j3
      a sl:Joint ;
      sl:x 400 ;
      sl:y 80 ;
  .

  :node-j4
      a sl:Joint ;
      sl:x 900 ;
      sl:y 0 ;
  .

  :node-j5
      a sl:Joint ;
      sl:x 900 ;
      sl:y 80 ;
  .

  :node-j6
      a sl:Joint ;
      sl:x 1100 ;
      sl:y 0 ;
  .

  :node-siding-end
      a sl:BufferStop ;
      rdfs:label "SIDING END" ;
      sl:station :station-wandoo ;
      sl:ratedSpeed 8 ;
      sl:x 1050 ;
      sl:y 160 ;
  .

  :node-wd11
      a sl:Points ;
      rdfs:label "WD11" ;
      sl:station :station-wandoo ;
      sl:toe :track-11a ;
      sl:normalLeg :track-11n ;
      sl:reverseLeg :track-11r ;
      sl:clearance 45.5 ;
      sl:x 300 ;
      sl:y 0 ;
  .

  :node-wd12
      a sl:Points ;
      rdfs:label "WD12" ;
      sl:station :station-wandoo ;
      sl:toe :track-12a ;
      sl:normalLeg :track-12n ;
      sl:reverseLeg :track-12r ;
      sl:x 1000 ;
      sl:y 0 ;
  .

  :node-wd13
      a sl:Points ;
      rdfs:label "WD13" ;
      sl:station :station-wandoo ;
      sl:toe :track-loop-a ;
      sl:normalLeg :track-loop-b ;
      sl:reverseLeg :track-13r ;
      sl:handWorked true ;
      sl:x 720 ;
      sl:y 80 ;
  .

  :node-wd14
      a sl:Catchpoints ;
      rdfs:label "WD14" ;
      sl:station :station-wandoo ;
      sl:approach :track-sdg ;
      sl:x 820 ;
      sl:y 160 ;
  .

  :node-west
      a sl:Boundary ;
      sl:x 0 ;
      sl:y 0 ;
  .

  :track-11a
      a sl:RunningLine ;
      rdfs:label "11A" ;
      sl:upEnd :node-j1 ;
      sl:downEnd :node-wd11 ;
      sl:length 120 ;
      sl:block :block-west-end ;
      sl:traffic sl:BiDirectional ;
  .

  :track-11n
      a sl:RunningLine ;
      rdfs:label "11N" ;
      sl:upEnd :node-wd11 ;
      sl:downEnd :node-j2 ;
      sl:length 60 ;
      sl:block :block-west-end ;
      sl:traffic sl:BiDirectional ;
  .

  :track-11r
      a sl:RunningLine ;
      rdfs:label "11R" ;
      sl:upEnd :node-wd11 ;
      sl:downEnd :node-j3 ;
      sl:length 60 ;
      sl:block :block-west-end ;
      sl:traffic sl:BiDirectional ;
  .

  :track-12a
      a sl:RunningLine ;
      rdfs:label "12A" ;
      sl:upEnd :node-wd12 ;
      sl:downEnd :node-j6 ;
      sl:length 120 ;
      sl:block :block-east-end ;
      sl:traffic sl:BiDirectional ;
  .

  :track-12n
      a sl:RunningLine ;
      rdfs:label "12N" ;
      sl:upEnd :node-j4 ;
      sl:downEnd :node-wd12 ;
      sl:length 60 ;
      sl:block :block-east-end ;
      sl:traffic sl:BiDirectional ;
  .

  :track-12r
      a sl:RunningLine ;
      rdfs:label "12R" ;
      sl:upEnd :node-j5 ;
      sl:downEnd :node-wd12 ;
      sl:length 60 ;
      sl:block :block-east-end ;
      sl:traffic sl:BiDirectional ;
  .

  :track-13r
      a sl:Siding ;
      rdfs:label "13R" ;
      sl:upEnd :node-wd13 ;
      sl:downEnd :node-wd14 ;
      sl:length 50 ;
      sl:block :block-loop-line ;
      sl:traffic sl:BiDirectional ;
  .

  :track-ea
      a sl:RunningLine ;
      rdfs:label "EA" ;
      sl:upEnd :node-j6 ;
      sl:downEnd :node-east ;
      sl:length 1500 ;
      sl:block :block-east-approach ;
      sl:traffic sl:BiDirectional ;
  .

  :track-loop-a
      a sl:RunningLine ;
      rdfs:label "LOOP A" ;
      sl:upEnd :node-j3 ;
      sl:downEnd :node-wd13 ;
      sl:length 700 ;
      sl:block :block-loop-line ;
      sl:traffic sl:BiDirectional ;
  .

  :track-loop-b
      a sl:RunningLine ;
      rdfs:label "LOOP B" ;
      sl:upEnd :node-wd13 ;
      sl:downEnd :node-j5 ;
      sl:length 200 ;
      sl:block :block-loop-line ;
      sl:traffic sl:BiDirectional ;
  .

  :track-main
      a sl:RunningLine ;
      rdfs:label "MAIN" ;
      sl:upEnd :node-j2 ;
      sl:downEnd :node-j4 ;
      sl:length 900 ;
      sl:block :block-main-line ;
      sl:traffic sl:BiDirectional ;
  .

  :track-sdg
      a sl:Siding ;
      rdfs:label "SDG" ;
      sl:upEnd :node-wd14 ;
      sl:downEnd :node-siding-end ;
      sl:length 300 ;
      sl:block :block-goods-siding ;
      sl:traffic sl:BiDirectional ;
  .

  :track-wa
      a sl:RunningLine ;
      rdfs:label "WA" ;
      sl:upEnd :node-west ;
      sl:downEnd :node-j1 ;
      sl:length 1500 ;
      sl:block :block-west-approach ;
      sl:traffic sl:BiDirectional ;
  .

  :signal-wd2
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "WD2" ;
      sl:station :station-wandoo ;
      sl:at :node-j1 ;
      sl:approach :track-wa ;
  .

  :signal-wd3
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "WD3" ;
      sl:station :station-wandoo ;
      sl:at :node-j2 ;
      sl:approach :track-main ;
  .

  :signal-wd4
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "WD4" ;
      sl:station :station-wandoo ;
      sl:at :node-j4 ;
      sl:approach :track-main ;
  .

  :signal-wd5
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "WD5" ;
      sl:station :station-wandoo ;
      sl:at :node-j3 ;
      sl:approach :track-loop-a ;
  .

  :signal-wd6
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "WD6" ;
      sl:station :station-wandoo ;
      sl:at :node-j5 ;
      sl:approach :track-loop-b ;
  .

  :signal-wd7
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "WD7" ;
      sl:station :station-wandoo ;
      sl:at :node-j6 ;
      sl:approach :track-ea ;
  .

  :signal-wd9
      a sl:ShuntSignal ;
      rdfs:label "WD9" ;
      sl:station :station-wandoo ;
      sl:at :node-wd14 ;
      sl:approach :track-sdg ;
  .

  :mapping-27ac0bd17af73891
      a sl:MappingRow ;
      sl:feedTopic "plant/11/n" ;
      sl:payload "0" ;
      sl:means "not normal" ;
      sl:indicates :node-wd11 ;
  .

  :mapping-d2d324cf607393a4
      a sl:MappingRow ;
      sl:feedTopic "plant/11/n" ;
      sl:payload "1" ;
      sl:means "normal" ;
      sl:indicates :node-wd11 ;
  .

  :mapping-5cab7ca6a59fc04c
      a sl:MappingRow ;
      sl:feedTopic "plant/11T" ;
      sl:payload "0" ;
      sl:means "occupied" ;
      sl:indicates :track-11a ;
      sl:indicates :track-11n ;
      sl:indicates :track-11r ;
  .

  :mapping-4a808544f77fcb19
      a sl:MappingRow ;
      sl:feedTopic "plant/11T" ;
      sl:payload "1" ;
      sl:means "clear" ;
      sl:indicates :track-11a ;
      sl:indicates :track-11n ;
      sl:indicates :track-11r ;
  .

  :mapping-9de0ad35de7776ea
      a sl:MappingRow ;
      sl:feedTopic "plant/2" ;
      sl:payload "G" ;
      sl:means "proceed" ;
      sl:indicates :signal-wd2 ;
  .

  :mapping-5b1ce4c499d9069f
      a sl:MappingRow ;
      sl:feedTopic "plant/2" ;
      sl:payload "R" ;
      sl:means "stop" ;
      sl:indicates :signal-wd2 ;
  .

  :mapping-00e3714446b8b0a6
      a sl:MappingRow ;
      sl:feedTopic "plant/MT" ;
      sl:payload "1" ;
      sl:means "clear" ;
      sl:indicates :track-main ;
      sl:toCheck true ;
  .

  :mapping-83f1d482fc03b653
      a sl:MappingRow ;
      sl:feedTopic "plant/beat" ;
      sl:payload "*" ;
      sl:means "alive" ;
      sl:indicates :station-wandoo ;
  .

  :mapping-f7cbe6d59bedf181
      a sl:MappingRow ;
      sl:feedTopic "plant/berth" ;
      sl:payload "*" ;
      sl:means "train" ;
      sl:indicates :track-wa ;
  .

  :mapping-e3170125bac6f2b1
      a sl:MappingRow ;
      sl:feedTopic "plant/berth" ;
      sl:payload "----" ;
      sl:means "no train" ;
      sl:indicates :track-wa ;
  .

  :layout
      a sl:Layout ;
      rdfs:label "Wandoo – café" ;
      sl:formatVersion 1 ;
  .
