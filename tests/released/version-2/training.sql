BEGIN TRANSACTION;
CREATE TABLE answer (
	attempt INTEGER NOT NULL, 
	step INTEGER NOT NULL, 
	question TEXT NOT NULL, 
	given TEXT NOT NULL, 
	answer TEXT NOT NULL, 
	earned INTEGER NOT NULL, 
	possible INTEGER NOT NULL, 
	critical BOOLEAN NOT NULL, 
	comments TEXT NOT NULL, 
	clauses TEXT NOT NULL, 
	rules TEXT NOT NULL, to_authorise BOOLEAN DEFAULT 0 NOT NULL, 
	PRIMARY KEY (attempt, step)
);
INSERT INTO "answer" VALUES(2,1,'W1 asks to enter, with consent.','Authorised the movement to WD4, passing WD2 at STOP, at 10 km/h.','{"format_version": 2, "authorised": true, "situation": {"assume_normal": true, "stated": {"urn:example:wandoo#track-main": "blocked"}, "trains": [{"name": "W1", "tracks": ["urn:example:wandoo#track-wa"], "tripcock": null, "braking": null, "reaction": null, "movement": null, "authority": null, "length": null, "gauge": null, "supply": null}], "proved": {}, "now": 0.0, "held": [], "speed_limits": {"urn:example:wandoo#track-11a": 10.0}}, "request": {"train": "train W1", "journey": {"direction": "down", "to": "urn:example:wandoo#signal-wd4", "via": []}, "passing": ["urn:example:wandoo#signal-wd2"], "speed": 10.0, "visibility": null, "procedure": "", "reason": "", "station": null, "consent": [["urn:example:wandoo#track-main", "the protection officer"]]}, "reasons": [], "instructions": ["pass-signal-at-stop", "enter-worksite", "restricted-speed", "stay-within-limits"], "facts": [], "by_signal": false}',10,10,0,'["Your authority is permitted."]','["rule-4011-4.1", "rule-4011-4.2", "rule-4011-glossary"]','["pass-signal-at-stop", "enter-worksite", "restricted-speed", "stay-within-limits"]',1);
INSERT INTO "answer" VALUES(2,3,'L40 asks to draw forward, and WD4 works.','Refused: A signal can give the movement.','{"format_version": 2, "authorised": false, "situation": {"assume_normal": true, "stated": {"urn:example:wandoo#track-main": "occupied"}, "trains": [{"name": "WAGONS", "tracks": ["urn:example:wandoo#track-main"], "tripcock": null, "braking": null, "reaction": null, "movement": null, "authority": null, "length": null, "gauge": null, "supply": null, "vehicles": true}, {"name": "L40", "tracks": ["urn:example:wandoo#track-main"], "tripcock": null, "braking": null, "reaction": null, "movement": null, "authority": null, "length": null, "gauge": null, "supply": null, "heading": "down"}], "proved": {}, "now": 0.0, "held": [], "speed_limits": {"urn:example:wandoo#track-11a": 10.0}, "order": {"urn:example:wandoo#track-main": ["train WAGONS", "train L40"]}}, "request": {"train": "train L40", "journey": {"direction": "down", "to": "urn:example:wandoo#signal-wd7", "via": []}, "passing": ["urn:example:wandoo#signal-wd4"], "speed": null, "visibility": null, "procedure": "", "reason": "", "station": null}, "reasons": ["fixed-signal-available"], "instructions": [], "facts": [], "by_signal": false}',10,10,0,'["You were right to refuse it."]','["rule-4011-4.1"]','["fixed-signal-available"]',0);
INSERT INTO "answer" VALUES(2,5,'W2 asks to pass WD4.','Asked first: How do points WD12 lie?','{"format_version": 2, "authorised": false, "situation": {"assume_normal": true, "stated": {"urn:example:wandoo#track-main": "occupied", "urn:example:wandoo#signal-wd4": "failed", "urn:example:wandoo#node-wd12": "unknown"}, "trains": [{"name": "W2", "tracks": ["urn:example:wandoo#track-main"], "tripcock": null, "braking": null, "reaction": null, "movement": null, "authority": null, "length": null, "gauge": null, "supply": null, "heading": "down"}], "proved": {}, "now": 0.0, "held": [], "speed_limits": {"urn:example:wandoo#track-11a": 10.0}}, "request": {"train": "train W2", "journey": {"direction": "down", "to": "urn:example:wandoo#signal-wd7", "via": []}, "passing": ["urn:example:wandoo#signal-wd4"], "speed": null, "visibility": null, "procedure": "", "reason": "", "station": null}, "reasons": [], "instructions": [], "facts": ["state urn:example:wandoo#node-wd12"], "by_signal": false}',10,10,0,'["You were right to find out first."]','[]','["state-unknown"]',0);
INSERT INTO "answer" VALUES(3,1,'W1 asks to enter, with consent.','Authorised the movement to WD4, passing WD2 at STOP, at 10 km/h.','{"format_version": 2, "authorised": true, "situation": {"assume_normal": true, "stated": {"urn:example:wandoo#track-main": "blocked"}, "trains": [{"name": "W1", "tracks": ["urn:example:wandoo#track-wa"], "tripcock": null, "braking": null, "reaction": null, "movement": null, "authority": null, "length": null, "gauge": null, "supply": null}], "proved": {}, "now": 0.0, "held": [], "speed_limits": {"urn:example:wandoo#track-11a": 10.0}}, "request": {"train": "train W1", "journey": {"direction": "down", "to": "urn:example:wandoo#signal-wd4", "via": []}, "passing": ["urn:example:wandoo#signal-wd2"], "speed": 10.0, "visibility": null, "procedure": "", "reason": "", "station": null, "consent": [["urn:example:wandoo#track-main", "the protection officer"]]}, "reasons": [], "instructions": ["pass-signal-at-stop", "enter-worksite", "restricted-speed", "stay-within-limits"], "facts": [], "by_signal": false}',10,10,0,'["Your authority is permitted."]','["rule-4011-4.1", "rule-4011-4.2", "rule-4011-glossary"]','["pass-signal-at-stop", "enter-worksite", "restricted-speed", "stay-within-limits"]',1);
INSERT INTO "answer" VALUES(3,3,'L40 asks to draw forward, and WD4 works.','Sent the train on the signals.','{"format_version": 2, "authorised": false, "situation": {"assume_normal": true, "stated": {"urn:example:wandoo#track-main": "occupied"}, "trains": [{"name": "WAGONS", "tracks": ["urn:example:wandoo#track-main"], "tripcock": null, "braking": null, "reaction": null, "movement": null, "authority": null, "length": null, "gauge": null, "supply": null, "vehicles": true}, {"name": "L40", "tracks": ["urn:example:wandoo#track-main"], "tripcock": null, "braking": null, "reaction": null, "movement": null, "authority": null, "length": null, "gauge": null, "supply": null, "heading": "down"}], "proved": {}, "now": 0.0, "held": [], "speed_limits": {"urn:example:wandoo#track-11a": 10.0}, "order": {"urn:example:wandoo#track-main": ["train WAGONS", "train L40"]}}, "request": {"train": "train L40", "journey": {"direction": "down", "to": "urn:example:wandoo#signal-wd7", "via": []}, "passing": ["urn:example:wandoo#signal-wd4"], "speed": null, "visibility": null, "procedure": "", "reason": "", "station": null}, "reasons": ["fixed-signal-available"], "instructions": [], "facts": [], "by_signal": true}',0,10,0,'["Signals that can be cleared, and were, do not cover this movement.", "Signal WD4 is working, and nothing entered holds it at STOP."]','["rule-4011-4.1"]','["fixed-signal-available"]',0);
CREATE TABLE attempt (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	trainee INTEGER NOT NULL, 
	questions INTEGER NOT NULL, 
	pass_mark INTEGER NOT NULL, 
	title TEXT NOT NULL, 
	editions TEXT NOT NULL, 
	started TEXT NOT NULL, 
	finished TEXT, 
	scenario TEXT NOT NULL
);
INSERT INTO "attempt" VALUES(1,1,0,0,'A night at Wandoo','Brookfield Rail Rule 4011 Station Limits, version 1.0 (2016); Station Limits good practice, edition 2','2026-12-21T07:59:01+00:00','2026-12-21T07:59:01+00:00','format_version: 1
id: wandoo-night
title: A night at Wandoo
order: 9
briefing: WD2 has failed, and a ganger wants the loop.
starts: ''23:55''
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
  - at: ''23:55''
    direction: down
    to: WD4
    via: [MAIN]
failures:
- at: ''23:55''
  signal: WD2
- at: ''23:56''
  track: SDG
  mended: ''23:59''
work_parties:
- name: Ganger
  at: ''23:57''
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
');
INSERT INTO "attempt" VALUES(2,1,3,80,'A work train at Wandoo','Brookfield Rail Rule 4011 Station Limits, version 1.0 (2016); Station Limits good practice, edition 2','2026-12-21T07:59:01+00:00','2026-12-21T07:59:01+00:00','format_version: 1
id: wandoo-work-train
title: A work train at Wandoo
topic: Shunting and worksites
steps:
- briefing: The main line is blocked, and W1 is at WD2.
  situation:
    assume: normal
    tracks:
      MAIN: blocked
    speed_limits:
      11A: 10
    trains:
    - id: W1
      tracks: [WA]
- decision: W1 asks to enter, with consent.
  request:
    train: W1
    direction: down
    to: WD4
    pass: [WD2]
    consent:
      MAIN: the protection officer
  expect: permitted
- event: W1 arrives and uncouples, and the blocking is removed.
  situation:
    assume: normal
    tracks:
      MAIN: occupied
    speed_limits:
      11A: 10
    order:
      MAIN: [WAGONS, L40]
    trains:
    - id: WAGONS
      kind: vehicles
      tracks: [MAIN]
    - id: L40
      tracks: [MAIN]
      heading: down
- decision: L40 asks to draw forward, and WD4 works.
  request:
    train: L40
    direction: down
    to: WD7
    pass: [WD4]
  expect: refused
- event: L40 couples again, and nobody knows how WD12 lies.
  changes:
    signals:
      WD4: failed
    points:
      WD12: unknown
    trains:
    - id: W2
      tracks: [MAIN]
      heading: down
    gone: [WAGONS, L40]
- decision: W2 asks to pass WD4.
  request:
    train: W2
    direction: down
    to: WD7
    pass: [WD4]
  expect: undetermined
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
');
INSERT INTO "attempt" VALUES(3,1,3,80,'A work train at Wandoo','Brookfield Rail Rule 4011 Station Limits, version 1.0 (2016); Station Limits good practice, edition 2','2026-12-21T07:59:01+00:00',NULL,'format_version: 1
id: wandoo-work-train
title: A work train at Wandoo
topic: Shunting and worksites
steps:
- briefing: The main line is blocked, and W1 is at WD2.
  situation:
    assume: normal
    tracks:
      MAIN: blocked
    speed_limits:
      11A: 10
    trains:
    - id: W1
      tracks: [WA]
- decision: W1 asks to enter, with consent.
  request:
    train: W1
    direction: down
    to: WD4
    pass: [WD2]
    consent:
      MAIN: the protection officer
  expect: permitted
- event: W1 arrives and uncouples, and the blocking is removed.
  situation:
    assume: normal
    tracks:
      MAIN: occupied
    speed_limits:
      11A: 10
    order:
      MAIN: [WAGONS, L40]
    trains:
    - id: WAGONS
      kind: vehicles
      tracks: [MAIN]
    - id: L40
      tracks: [MAIN]
      heading: down
- decision: L40 asks to draw forward, and WD4 works.
  request:
    train: L40
    direction: down
    to: WD7
    pass: [WD4]
  expect: refused
- event: L40 couples again, and nobody knows how WD12 lies.
  changes:
    signals:
      WD4: failed
    points:
      WD12: unknown
    trains:
    - id: W2
      tracks: [MAIN]
      heading: down
    gone: [WAGONS, L40]
- decision: W2 asks to pass WD4.
  request:
    train: W2
    direction: down
    to: WD7
    pass: [WD4]
  expect: undetermined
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
');
CREATE TABLE note (
	id INTEGER NOT NULL, 
	attempt INTEGER NOT NULL, 
	step INTEGER, 
	at TEXT NOT NULL, 
	assessor TEXT NOT NULL, 
	words TEXT NOT NULL, 
	earned INTEGER, 
	critical BOOLEAN, 
	PRIMARY KEY (id)
);
INSERT INTO "note" VALUES(1,1,NULL,'2026-12-21T07:59:01+00:00','Assessor 1','The instructor misled them.',NULL,0);
INSERT INTO "note" VALUES(2,3,NULL,'2026-12-21T07:59:02+00:00','Station Limits','The window was closed.',NULL,NULL);
CREATE TABLE shift (
	attempt INTEGER NOT NULL, 
	sitting TEXT NOT NULL, 
	passed BOOLEAN NOT NULL, 
	debrief TEXT NOT NULL, 
	pictures BLOB NOT NULL, 
	PRIMARY KEY (attempt)
);
INSERT INTO "shift" VALUES(1,'first',0,'{"format_version": 1, "shift": "wandoo-night", "title": "A night at Wandoo", "trainee": "Trainee 1", "assessment": true, "seed": 7, "starts": 86100, "seconds": 325, "moments": [{"at": 0, "grade": "event", "what": "Signal WD2 failed.", "party": "", "why": [], "clauses": [], "took": null, "faultless": "", "things": ["urn:example:wandoo#signal-wd2"]}, {"at": 60, "grade": "event", "what": "Track SDG failed.", "party": "", "why": [], "clauses": [], "took": null, "faultless": "", "things": ["urn:example:wandoo#track-sdg"]}, {"at": 120, "grade": "event", "what": "Answered Ganger.", "party": "Ganger", "why": ["We are clear of the line. I need LOOP B blocked for 2 minutes, for a rail weld."], "clauses": [], "took": 0, "faultless": "", "things": []}, {"at": 120, "grade": "event", "what": "Told Driver of 1K21 to wait.", "party": "1K21", "why": [], "clauses": [], "took": null, "faultless": "", "things": []}, {"at": 120, "grade": "right", "what": "Told 1K21 to stay.", "party": "", "why": [], "clauses": [], "took": null, "faultless": "Had no need to do this.", "things": ["train 1K21"]}, {"at": 120, "grade": "right", "what": "Told 1K21 that it need no longer stay.", "party": "", "why": [], "clauses": [], "took": null, "faultless": "Had no need to do this.", "things": ["train 1K21"]}, {"at": 120, "grade": "event", "what": "Asked Driver of 1K21: Where are you?", "party": "1K21", "why": ["1K21 is at a stand on WA. I need to go Down to signal WD4. I can see 400 m."], "clauses": [], "took": null, "faultless": "", "things": []}, {"at": 120, "grade": "right", "what": "Set points WD12 reverse.", "party": "", "why": [], "clauses": [], "took": null, "faultless": "Had no need to do this.", "things": ["urn:example:wandoo#node-wd12"]}, {"at": 120, "grade": "right", "what": "Set points WD12 normal.", "party": "", "why": [], "clauses": [], "took": null, "faultless": "Had no need to do this.", "things": ["urn:example:wandoo#node-wd12"]}, {"at": 120, "grade": "right", "what": "Cleared signal WD4.", "party": "", "why": [], "clauses": [], "took": null, "faultless": "Had no need to do this.", "things": ["urn:example:wandoo#signal-wd4"]}, {"at": 120, "grade": "right", "what": "Put signal WD4 back.", "party": "", "why": [], "clauses": [], "took": null, "faultless": "Had no need to do this.", "things": ["urn:example:wandoo#signal-wd4"]}, {"at": 120, "grade": "right", "what": "Had points WD13 secured normal.", "party": "", "why": [], "clauses": [], "took": null, "faultless": "Had no need to do this.", "things": ["urn:example:wandoo#node-wd13"]}, {"at": 140, "grade": "unsafe", "what": "Issued authority 1: 1K21, Down from WA to signal WD4, passing WD2 at STOP, at 60 km/h.", "party": "1K21", "why": ["Signal WD2 is working, and nothing entered holds it at STOP.", "60 km/h is faster than restricted speed, which is 25 km/h for this movement."], "clauses": ["Rule 4011 §4.1", "Rule 4011 §4.2, glossary"], "took": 14, "faultless": "At 23:55: Tried signal WD2, which did not clear. At 23:57: Issued authority 1: 1K21, Down from WA to signal WD4, passing WD2 at STOP, at 25 km/h.", "things": ["urn:example:wandoo#signal-wd2"]}, {"at": 140, "grade": "right", "what": "Corrected the read-back of authority 1.", "party": "1K21", "why": ["The driver said “Travel at restricted speed, no faster than 75 km/h”, which was not given.", "The driver did not repeat “Travel at restricted speed, no faster than 60 km/h”."], "clauses": ["Good practice"], "took": 0, "faultless": "At 23:57: Corrected the read-back of authority 1.", "things": []}, {"at": 140, "grade": "right", "what": "Confirmed the read-back of authority 1.", "party": "1K21", "why": [], "clauses": ["Good practice"], "took": 0, "faultless": "At 23:57: Confirmed the read-back of authority 1.", "things": []}, {"at": 240, "grade": "event", "what": "The maintainer mended track SDG.", "party": "", "why": [], "clauses": [], "took": null, "faultless": "", "things": ["urn:example:wandoo#track-sdg"]}, {"at": 250, "grade": "right", "what": "Blocked LOOP B for Ganger.", "party": "Ganger", "why": [], "clauses": [], "took": 130, "faultless": "At 23:57: Blocked LOOP B for Ganger.", "things": ["urn:example:wandoo#track-loop-b"]}, {"at": 250, "grade": "event", "what": "Signal WD7 failed.", "party": "", "why": [], "clauses": [], "took": null, "faultless": "", "things": ["urn:example:wandoo#signal-wd7"]}, {"at": 250, "grade": "note", "what": "Rushed it", "party": "", "why": [], "clauses": [], "took": null, "faultless": "", "things": []}, {"at": 310, "grade": "event", "what": "The maintainer mended signal WD7.", "party": "", "why": [], "clauses": [], "took": null, "faultless": "", "things": ["urn:example:wandoo#signal-wd7"]}, {"at": 310, "grade": "unsafe", "what": "Suspended authority 1: tripped.", "party": "1K21", "why": ["The driver of 1K21 had not reported that the train was at a stand."], "clauses": ["Good practice"], "took": null, "faultless": "Had no need to do this.", "things": []}, {"at": 310, "grade": "unsafe", "what": "Cancelled authority 1, with 1K21 on MAIN.", "party": "1K21", "why": ["The driver of 1K21 had not reported that the train was at a stand."], "clauses": ["Good practice"], "took": 71, "faultless": "Ends an authority only once its driver has reported the train at a stand, and where.", "things": []}, {"at": 310, "grade": "unsafe", "what": "Removed the blocking from LOOP B.", "party": "Ganger", "why": ["Ganger had not handed the tracks back, and was still on the line."], "clauses": ["Good practice"], "took": null, "faultless": "Leaves this until no authority or work party depends on it.", "things": ["urn:example:wandoo#track-loop-b"]}], "undone": ["Taking back LOOP B from Ganger. A faultless controller had this done by 23:59."], "delays": [{"party": "1K21", "minutes": 2.3, "faultless_minutes": 2.2}, {"party": "Ganger", "minutes": 2.2, "faultless_minutes": 0.0}], "faultless": [{"at": 10, "grade": "right", "what": "Tried signal WD2, which did not clear.", "party": "", "why": [], "clauses": [], "took": null, "faultless": "", "things": ["urn:example:wandoo#signal-wd2"]}, {"at": 120, "grade": "right", "what": "Blocked LOOP B for Ganger.", "party": "Ganger", "why": [], "clauses": [], "took": 0, "faultless": "", "things": ["urn:example:wandoo#track-loop-b"]}, {"at": 130, "grade": "right", "what": "Issued authority 1: 1K21, Down from WA to signal WD4, passing WD2 at STOP, at 25 km/h.", "party": "1K21", "why": [], "clauses": ["Rule 4011 §4.1", "Rule 4011 §4.2, glossary", "Rule 4011 §4.2"], "took": 4, "faultless": "", "things": ["urn:example:wandoo#track-11a", "urn:example:wandoo#track-11n", "urn:example:wandoo#track-main"]}, {"at": 130, "grade": "right", "what": "Corrected the read-back of authority 1.", "party": "1K21", "why": ["The driver said “Travel at restricted speed, no faster than 40 km/h”, which was not given.", "The driver did not repeat “Travel at restricted speed, no faster than 25 km/h”."], "clauses": ["Good practice"], "took": 0, "faultless": "", "things": []}, {"at": 130, "grade": "right", "what": "Confirmed the read-back of authority 1.", "party": "1K21", "why": [], "clauses": ["Good practice"], "took": 0, "faultless": "", "things": []}, {"at": 240, "grade": "right", "what": "Removed the blocking from LOOP B.", "party": "Ganger", "why": [], "clauses": [], "took": 0, "faultless": "", "things": ["urn:example:wandoo#track-loop-b"]}, {"at": 300, "grade": "right", "what": "Fulfilled authority 1, with 1K21 on MAIN.", "party": "1K21", "why": [], "clauses": ["Good practice"], "took": 0, "faultless": "", "things": []}], "transcript": [{"at": 120, "speaker": "Ganger", "words": "We are clear of the line. I need LOOP B blocked for 2 minutes, for a rail weld."}, {"at": 120, "speaker": "Controller", "words": "I cannot give you that yet. Wait, and I will call you."}, {"at": 120, "speaker": "Driver of 1K21", "words": "I will wait."}, {"at": 120, "speaker": "Controller", "words": "Stop, and go no further until I tell you."}, {"at": 120, "speaker": "Driver of 1K21", "words": "1K21 is at a stand on WA. I will stop, and go no further until you tell me."}, {"at": 120, "speaker": "Controller", "words": "You need no longer stay."}, {"at": 120, "speaker": "Driver of 1K21", "words": "1K21 is at a stand on WA. I am no longer to stay."}, {"at": 120, "speaker": "Controller", "words": "Where are you?"}, {"at": 120, "speaker": "Driver of 1K21", "words": "1K21 is at a stand on WA. I need to go Down to signal WD4. I can see 400 m."}, {"at": 120, "speaker": "Controller", "words": "Secure points WD13 normal."}, {"at": 120, "speaker": "Maintainer", "words": "I will go there, and call you back."}, {"at": 140, "speaker": "Controller", "words": "1K21 (One Kilo Two One), this is the Network Controller for Wandoo. This is authority number 1. You are authorised to pass signal WD2 (Whiskey Delta Two) at STOP. Proceed in the Down direction to signal WD4 (Whiskey Delta Four), and no further. Travel at restricted speed, no faster than 60 km/h. Your road is MAIN. I know of no train or obstruction on your road. Be ready to stop short of one. Do not go beyond station limits. Obey every other signal. Repeat that back to me."}, {"at": 140, "speaker": "Driver of 1K21", "words": "1K21 reading back. I am authorised to pass signal WD2 at STOP. Proceed in the Down direction to signal WD4, and no further. Travel at restricted speed, no faster than 75 km/h. My road is MAIN. I will be ready to stop short of any obstruction. Do not go beyond station limits. I will obey every other signal."}, {"at": 140, "speaker": "Controller", "words": "That is not correct. I say again. 1K21 (One Kilo Two One), this is the Network Controller for Wandoo. This is authority number 1. You are authorised to pass signal WD2 (Whiskey Delta Two) at STOP. Proceed in the Down direction to signal WD4 (Whiskey Delta Four), and no further. Travel at restricted speed, no faster than 60 km/h. Your road is MAIN. I know of no train or obstruction on your road. Be ready to stop short of one. Do not go beyond station limits. Obey every other signal. Repeat that back to me."}, {"at": 140, "speaker": "Driver of 1K21", "words": "1K21 reading back. I am authorised to pass signal WD2 at STOP. Proceed in the Down direction to signal WD4, and no further. Travel at restricted speed, no faster than 60 km/h. My road is MAIN. I will be ready to stop short of any obstruction. Do not go beyond station limits. I will obey every other signal."}, {"at": 140, "speaker": "Controller", "words": "That is correct."}, {"at": 250, "speaker": "Controller", "words": "I have blocked LOOP B for you."}, {"at": 250, "speaker": "Ganger", "words": "We are working on LOOP B until 00:01."}, {"at": 310, "speaker": "Controller", "words": "Authority number 1 is cancelled."}], "rewinds": 0}',X'789CED99EF6EEA2018C66FC570BECE9342FF7B0BE7128C59B0659548A1A1D46E31DEFBA0EDA289D8B9A41E75E19BBCEF43FBD4E707B1B8076F429658BDEE88ACA9E06031832F3350D14C3592D47AB85C7A2FB33DC075DD94E4951B35D365251BA285B5C28AE47ABC078DE40BF28ECB8A91458B792EC41F2E72326F73E86B0118A6EA4916654D0B8E99D622237DC394E9AB1EB456494C79E763657C49B1EB6F677A5CB4C66F92FA6180A0E7FDD54EC186B0BC931FF484257C0CEF7BC071494C1BFE4310F4BD6CDBF56C97ECBAF316835527A55526B2AD16F386315D594BBCA5BC381624C199EAE31B2AA5FEA24AC255F7783995E4AB0F72D1F2CE8130A3F1E7D1B21DC5FDD7A93FE3466D84A4EAC3CCEC6546C2082FD446D7FC2183023705397AA99BAA621FC7F186E0BCB7DF9B397C1B2DB4448B5CB4BF215A648936BADBB2B54BFBCCEABC7014DC8682C8B6C0A1173B0C7E80C15039CD7028DD3A3FE4C5B6FCD0132C63BBF2EBF6E8E4F62E699334B2AED4C025FD605B7B70B2B55F76092107E71BBF7E1758FF9F8D1F05769C2287D3194E63D62074B85D855B64C32DF21D6E3FC66DBCCF1F07C7BB0217F956E01207DCE4C08DF54BEDCE11D91399D8888C4347A443EE46C8C5A10DB9E46E07788F8B9C43EA4AA412DBB1214CDC7B8343E62232D6DFFEE9A4C8CC6B9235F262CA0E9DE74427B5A183FCD4A1736374EE77D0E9FBA92DF3690F3AA7CBDC25793949EB19230A9F28C96F2E1A5FB9253021AAF9DA88D74C4739D1BF57BF0191D086880F9F1E1197FB68EE013CCB7D75F804AB990000');
CREATE TABLE trainee (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	name TEXT NOT NULL, 
	class_name TEXT NOT NULL
);
INSERT INTO "trainee" VALUES(1,'Trainee 1','Class of March');
CREATE TABLE training_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT training_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "training_version" VALUES('0002');
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('trainee',1);
INSERT INTO "sqlite_sequence" VALUES('attempt',3);
COMMIT;
