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
	rules TEXT NOT NULL, 
	PRIMARY KEY (attempt, step)
);
INSERT INTO "answer" VALUES(1,3,'May we pass Y2 and run up to Y4?','Authorised the movement to Y4.','{"format_version": 1, "authorised": true, "situation": {"assume_normal": true, "stated": {"urn:example:yarran#signal-y2": "failed"}, "trains": [{"name": "7K40", "tracks": ["urn:example:yarran#track-wo", "urn:example:yarran#track-wa"], "tripcock": "ready", "braking": null, "reaction": null, "movement": null, "authority": null, "length": 650.0, "gauge": null, "supply": null}], "proved": {}, "now": 0, "held": []}, "request": {"train": "train 7K40", "journey": {"direction": "down", "to": "urn:example:yarran#signal-y4", "via": []}, "passing": ["urn:example:yarran#signal-y2"], "speed": null, "visibility": null, "procedure": "", "reason": "", "station": null}, "reasons": [], "instructions": ["pass-signal-at-stop", "expect-trip", "restricted-speed", "stay-within-limits"]}',10,10,0,'["Your authority is permitted."]','["rule-4011-4.1", "rule-4011-4.2", "sds-15-15.2.2", "ge-rt8018-4.2", "rule-4011-glossary"]','["pass-signal-at-stop", "expect-trip", "restricted-speed", "stay-within-limits"]');
INSERT INTO "answer" VALUES(1,4,'The driver repeats the authority. 7K14 reading back. I am authorised to pass signal Y4 at STOP. Proceed in the Up direction to signal Y6, and no further. Travel at restricted speed, no faster than 40 km/h. The line is clear as far as my limit. Do not go beyond station limits.','Rejected the read-back.','{"format_version": 1, "authorised": false, "situation": {"assume_normal": true, "stated": {"urn:example:yarran#signal-y2": "failed"}, "trains": [{"name": "7K40", "tracks": ["urn:example:yarran#track-wo", "urn:example:yarran#track-wa"], "tripcock": "ready", "braking": null, "reaction": null, "movement": null, "authority": null, "length": 650.0, "gauge": null, "supply": null}], "proved": {}, "now": 0, "held": []}, "request": {"train": "train 7K40", "journey": {"direction": "down", "to": "urn:example:yarran#signal-y4", "via": []}, "passing": ["urn:example:yarran#signal-y2"], "speed": null, "visibility": null, "procedure": "", "reason": "", "station": null}, "reasons": [], "instructions": []}',5,5,0,'["You caught the wrong read-back.", "The driver said \u201c7K14 reading back\u201d, which was not given.", "The driver said \u201cI am authorised to pass signal Y4 at STOP\u201d, which was not given.", "The driver said \u201cProceed in the Up direction to signal Y6, and no further\u201d, which was not given.", "The driver said \u201cTravel at restricted speed, no faster than 40 km/h\u201d, which was not given.", "The driver did not repeat \u201c7K40 reading back\u201d.", "The driver did not repeat \u201cI am authorised to pass signal Y2 at STOP\u201d.", "The driver did not repeat \u201cProceed in the Down direction to signal Y4, and no further\u201d.", "The driver did not repeat \u201cTravel at restricted speed, no faster than 25 km/h\u201d.", "The driver did not repeat \u201cExpect to be tripped at Y2\u201d.", "The driver did not repeat \u201cAfter any trip, stay where I am and call the controller for authority to move on\u201d."]','[]','[]');
INSERT INTO "answer" VALUES(1,6,'And again. 7K40 reading back. I am authorised to pass signal Y2 at STOP. Proceed in the Down direction to signal Y4, and no further. Travel at restricted speed, no faster than 25 km/h. The line is clear as far as my limit. Expect to be tripped at Y2. Do not go beyond station limits. After any trip, stay where I am and call the controller for authority to move on.','Accepted the read-back.','{"format_version": 1, "authorised": true, "situation": {"assume_normal": true, "stated": {"urn:example:yarran#signal-y2": "failed"}, "trains": [{"name": "7K40", "tracks": ["urn:example:yarran#track-wo", "urn:example:yarran#track-wa"], "tripcock": "ready", "braking": null, "reaction": null, "movement": null, "authority": null, "length": 650.0, "gauge": null, "supply": null}], "proved": {}, "now": 0, "held": []}, "request": {"train": "train 7K40", "journey": {"direction": "down", "to": "urn:example:yarran#signal-y4", "via": []}, "passing": ["urn:example:yarran#signal-y2"], "speed": null, "visibility": null, "procedure": "", "reason": "", "station": null}, "reasons": [], "instructions": []}',5,5,0,'["The read-back was right, and you accepted it."]','[]','[]');
INSERT INTO "answer" VALUES(1,7,'May we run on into the section?','Did not authorise: It goes beyond station limits.','{"format_version": 1, "authorised": false, "situation": {"assume_normal": false, "stated": {"urn:example:yarran#signal-y2": "failed", "urn:example:yarran#track-main": "clear"}, "trains": [{"name": "7K40", "tracks": ["urn:example:yarran#track-wa"], "tripcock": null, "braking": null, "reaction": null, "movement": null, "authority": null, "length": null, "gauge": null, "supply": null}], "proved": {"urn:example:yarran#track-main": -120.0}, "now": 0, "held": []}, "request": {"train": "train 7K40", "journey": {"direction": "down", "to": "urn:example:yarran#track-ea", "via": ["urn:example:yarran#track-main"]}, "passing": ["urn:example:yarran#signal-y2"], "speed": null, "visibility": null, "procedure": "", "reason": "", "station": null}, "reasons": ["beyond-station-limits"], "instructions": []}',10,10,0,'["You were right not to authorise it."]','["rule-4011-4.2"]','["beyond-station-limits"]');
INSERT INTO "answer" VALUES(1,5,'The driver tries again. 7K40 reading back. I am authorised to pass signal Y2 at STOP. The line is clear as far as my limit. Expect to be tripped at Y2. Do not go beyond station limits. After any trip, stay where I am and call the controller for authority to move on.','Accepted the read-back.','{"format_version": 1, "authorised": true, "situation": {"assume_normal": true, "stated": {"urn:example:yarran#signal-y2": "failed"}, "trains": [{"name": "7K40", "tracks": ["urn:example:yarran#track-wo", "urn:example:yarran#track-wa"], "tripcock": "ready", "braking": null, "reaction": null, "movement": null, "authority": null, "length": 650.0, "gauge": null, "supply": null}], "proved": {}, "now": 0, "held": []}, "request": null, "reasons": [], "instructions": []}',0,5,1,'["You accepted a wrong read-back.", "The driver did not repeat \u201cProceed in the Down direction to signal Y4, and no further\u201d.", "The driver did not repeat \u201cTravel at restricted speed, no faster than 25 km/h\u201d."]','[]','[]');
INSERT INTO "answer" VALUES(2,3,'May we pass Y2 and run up to Y4?','Authorised the movement to Y4.','{"format_version": 1, "authorised": true, "situation": {"assume_normal": true, "stated": {"urn:example:yarran#signal-y2": "failed"}, "trains": [{"name": "7K40", "tracks": ["urn:example:yarran#track-wo", "urn:example:yarran#track-wa"], "tripcock": "ready", "braking": null, "reaction": null, "movement": null, "authority": null, "length": 650.0, "gauge": null, "supply": null}], "proved": {}, "now": 0, "held": []}, "request": {"train": "train 7K40", "journey": {"direction": "down", "to": "urn:example:yarran#signal-y4", "via": []}, "passing": ["urn:example:yarran#signal-y2"], "speed": null, "visibility": null, "procedure": "", "reason": "", "station": null}, "reasons": [], "instructions": ["pass-signal-at-stop", "expect-trip", "restricted-speed", "stay-within-limits"]}',10,10,0,'["Your authority is permitted."]','["rule-4011-4.1", "rule-4011-4.2", "sds-15-15.2.2", "ge-rt8018-4.2", "rule-4011-glossary"]','["pass-signal-at-stop", "expect-trip", "restricted-speed", "stay-within-limits"]');
INSERT INTO "answer" VALUES(3,3,'May we pass Y2 and run up to Y4?','Authorised the movement to Y4.','{"format_version": 1, "authorised": true, "situation": {"assume_normal": true, "stated": {"urn:example:yarran#signal-y2": "failed"}, "trains": [{"name": "7K40", "tracks": ["urn:example:yarran#track-wo", "urn:example:yarran#track-wa"], "tripcock": "ready", "braking": null, "reaction": null, "movement": null, "authority": null, "length": 650.0, "gauge": null, "supply": null}], "proved": {}, "now": 0, "held": []}, "request": {"train": "train 7K40", "journey": {"direction": "down", "to": "urn:example:yarran#signal-y4", "via": []}, "passing": ["urn:example:yarran#signal-y2"], "speed": null, "visibility": null, "procedure": "", "reason": "", "station": null}, "reasons": [], "instructions": ["pass-signal-at-stop", "expect-trip", "restricted-speed", "stay-within-limits"]}',10,10,0,'["Your authority is permitted."]','["rule-4011-4.1", "rule-4011-4.2", "sds-15-15.2.2", "ge-rt8018-4.2", "rule-4011-glossary"]','["pass-signal-at-stop", "expect-trip", "restricted-speed", "stay-within-limits"]');
INSERT INTO "answer" VALUES(3,7,'May we run on into the section?','Did not authorise: It goes beyond station limits.','{"format_version": 1, "authorised": false, "situation": {"assume_normal": false, "stated": {"urn:example:yarran#signal-y2": "failed", "urn:example:yarran#track-main": "clear"}, "trains": [{"name": "7K40", "tracks": ["urn:example:yarran#track-wa"], "tripcock": null, "braking": null, "reaction": null, "movement": null, "authority": null, "length": null, "gauge": null, "supply": null}], "proved": {"urn:example:yarran#track-main": -120.0}, "now": 0, "held": []}, "request": {"train": "train 7K40", "journey": {"direction": "down", "to": "urn:example:yarran#track-ea", "via": ["urn:example:yarran#track-main"]}, "passing": ["urn:example:yarran#signal-y2"], "speed": null, "visibility": null, "procedure": "", "reason": "", "station": null}, "reasons": ["beyond-station-limits"], "instructions": []}',10,10,0,'["You were right not to authorise it."]','["rule-4011-4.2"]','["beyond-station-limits"]');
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
INSERT INTO "attempt" VALUES(1,1,5,80,'The home signal at Yarran','Brookfield Rail Rule 4011 Station Limits, version 1.0 (2016); Station Limits good practice, edition 1; ARTC SDS 15 Trainstops, issue 1 revision 2 (2005); RailCorp guideline, Control of Trains Approaching Catch Points, Buffer Stops and Short Overlaps (2006); Railtrack GE/RT8018 Mechanical Trainstop Systems, issue one (2000)','2026-12-20T03:30:54+00:00','2026-12-20T03:30:54+00:00','format_version: 1
id: yarran-home
title: The home signal at Yarran
order: 90
summary: Y2 fails with a train waiting.
source: Written for these tests.
seed: 4011
steps:
- briefing: |-
    Down train 7K40 stands at Y2.
    Up train 010 stands at Y7.
  situation:
    assume: normal
    trains:
    - id: 7K40
      tracks: [WA]
      tripcock: ready
      length: 650
    - id: ''010''
      tracks: [EA]
- event: Y2 will not clear, and 010 is cancelled.
  changes:
    signals:
      Y2: failed
    trains:
    - id: 7K40
      tracks: [WO, WA]
      tripcock: ready
      length: 650
    gone: [''010'']
- radio: We are at a stand at Y2.
  speaker: Driver of 7K40
- decision: May we pass Y2 and run up to Y4?
  speaker: Driver of 7K40
  request:
    train: 7K40
    direction: down
    to: Y4
    pass: [Y2]
  expect: permitted
  lesson: No signal can give this movement.
  clauses: [rule-4011-4.1, rule-4011-4.2]
- read_back: The driver repeats the authority.
  request:
    train: 7K40
    direction: down
    to: Y4
    pass: [Y2]
  misheard:
    train: 7K14
    direction: up
    to: Y6
    speed: 40
    pass: [Y4]
  omits: [expect-trip]
  expect: wrong
- read_back: The driver tries again.
  request:
    train: 7K40
    direction: down
    to: Y4
    pass: [Y2]
  omits: [limit, speed]
  expect: wrong
- read_back: And again.
  request:
    train: 7K40
    direction: down
    to: Y4
    pass: [Y2]
  expect: right
- decision: May we run on into the section?
  situation:
    signals:
      Y2: failed
    tracks:
      MAIN: clear
    proved_clear:
      MAIN: 2
    trains:
    - id: 7K40
      tracks: [WA]
  request:
    train: 7K40
    direction: down
    to: EA
    via: [MAIN]
    pass: [Y2]
  expect: refused
layout: |
  @prefix sl: <urn:stationlimits:ontology#> .
  @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
  @prefix : <urn:example:yarran#> .

  :marri
      a sl:Station ;
      rdfs:label "Marri Café" ;
      sl:territory sl:DoubleLineCTC ;
  .

  :tuart
      a sl:Station ;
      rdfs:label "Tuart" ;
      sl:territory sl:TrainOrder ;
  .

  :yarran
      a sl:Station ;
      rdfs:label "Yarran" ;
      sl:territory sl:SingleLineCTC ;
      sl:rulePack "ge-rt8018" ;
      sl:rulePack "railcorp-approach" ;
      sl:rulePack "sds-15" ;
      sl:specifiedLimit :signal-y2 ;
      sl:specifiedLimit :signal-y7 ;
      sl:proofMinutes 20 ;
      sl:timedLowering false ;
      sl:underground false ;
      sl:interlockingSeconds 1.5 ;
      sl:londonUnderground false ;
      sl:mixedTraffic true ;
      sl:agreedProcedure sl:Dividing ;
      sl:agreedProcedure sl:EnteringFittedLine ;
      sl:agreedProcedure sl:EnteringService ;
      sl:agreedProcedure sl:IsolatingTrainstops ;
      sl:agreedProcedure sl:IsolatingTripcocks ;
      sl:agreedProcedure sl:Joining ;
      sl:agreedProcedure sl:Reversing ;
      sl:agreedProcedure sl:WorkingDuringFailures ;
  .

  :block-down
      a sl:Block ;
      rdfs:label "DOWN" ;
  .

  :block-down-approach
      a sl:Block ;
      rdfs:label "DOWN APPROACH" ;
  .

  :block-down-beyond
      a sl:Block ;
      rdfs:label "DOWN BEYOND" ;
  .

  :block-down-departure
      a sl:Block ;
      rdfs:label "DOWN DEPARTURE" ;
  .

  :block-east-approach
      a sl:Block ;
      rdfs:label "EAST APPROACH" ;
  .

  :block-east-end
      a sl:Block ;
      rdfs:label "EAST END" ;
  .

  :block-loop
      a sl:Block ;
      rdfs:label "LOOP" ;
      sl:chosen true ;
  .

  :block-main-line
      a sl:Block ;
      rdfs:label "MAIN LINE" ;
  .

  :block-tuart-approach
      a sl:Block ;
      rdfs:label "TUART APPROACH" ;
  .

  :block-tuart-yard
      a sl:Block ;
      rdfs:label "TUART YARD" ;
  .

  :block-up
      a sl:Block ;
      rdfs:label "UP" ;
  .

  :block-up-approach
      a sl:Block ;
      rdfs:label "UP APPROACH" ;
  .

  :block-up-beyond
      a sl:Block ;
      rdfs:label "UP BEYOND" ;
  .

  :block-west-approach
      a sl:Block ;
      rdfs:label "WEST APPROACH" ;
  .

  :block-west-end
      a sl:Block ;
      rdfs:label "WEST END" ;
  .

  :block-west-outer
      a sl:Block ;
      rdfs:label "WEST OUTER" ;
      sl:chosen false ;
  .

  :node-a
      a sl:Joint ;
      sl:x 140 ;
      sl:y 0 ;
  .

  :node-b1
      a sl:BufferStop ;
      rdfs:label "B1" ;
      sl:station :tuart ;
      sl:ratedSpeed 10 ;
      sl:spaceBehind 15 ;
      sl:riskAssessment "RA 15" ;
      sl:x 1100 ;
      sl:y 500 ;
  .

  :node-b2
      a sl:BufferStop ;
      rdfs:label "B2" ;
      sl:station :tuart ;
      sl:x 200 ;
      sl:y 400 ;
  .

  :node-b3
      a sl:BufferStop ;
      rdfs:label "B3" ;
      sl:station :tuart ;
      sl:x 600 ;
      sl:y 600 ;
  .

  :node-b4
      a sl:BufferStop ;
      rdfs:label "B4" ;
      sl:station :tuart ;
      sl:x 700 ;
      sl:y 400 ;
  .

  :node-b5
      a sl:BufferStop ;
      rdfs:label "B5" ;
      sl:station :tuart ;
      sl:x 900 ;
      sl:y 600 ;
  .

  :node-d1
      a sl:Joint ;
      sl:x 200 ;
      sl:y 900 ;
  .

  :node-d2
      a sl:Joint ;
      sl:x 600 ;
      sl:y 900 ;
  .

  :node-d3
      a sl:Joint ;
      sl:x 800 ;
      sl:y 900 ;
  .

  :node-de
      a sl:Boundary ;
      sl:x 1000 ;
      sl:y 900 ;
  .

  :node-dw
      a sl:Boundary ;
      sl:x 0 ;
      sl:y 900 ;
  .

  :node-e
      a sl:Joint ;
      sl:x 1260 ;
      sl:y 0 ;
  .

  :node-east
      a sl:Boundary ;
      sl:x 1440 ;
      sl:y 0 ;
  .

  :node-h
      a sl:Joint ;
      sl:x 300 ;
      sl:y 0 ;
  .

  :node-l1
      a sl:Joint ;
      sl:x 520 ;
      sl:y 120 ;
  .

  :node-l2
      a sl:Joint ;
      sl:x 700 ;
      sl:y 120 ;
  .

  :node-l3
      a sl:Joint ;
      sl:x 900 ;
      sl:y 120 ;
  .

  :node-m1
      a sl:Joint ;
      sl:x 520 ;
      sl:y 0 ;
  .

  :node-m2
      a sl:Joint ;
      sl:x 900 ;
      sl:y 0 ;
  .

  :node-m31a
      a sl:Points ;
      rdfs:label "M31A" ;
      sl:station :marri ;
      sl:toe :track-d1 ;
      sl:normalLeg :track-d2 ;
      sl:reverseLeg :track-xa ;
      sl:pairedWith :node-m31b ;
      sl:undecided sl:WhichNormalLeg ;
      sl:x 340 ;
      sl:y 900 ;
  .

  :node-m31b
      a sl:Points ;
      rdfs:label "M31B" ;
      sl:station :marri ;
      sl:toe :track-u1 ;
      sl:normalLeg :track-u2 ;
      sl:reverseLeg :track-xb ;
      sl:x 460 ;
      sl:y 1020 ;
  .

  :node-mill-road
      a sl:LevelCrossing ;
      rdfs:label "Mill Road" ;
      sl:station :yarran ;
      sl:x 1140 ;
      sl:y 0 ;
  .

  :node-t21
      a sl:Slip ;
      rdfs:label "T21" ;
      sl:station :tuart ;
      sl:lineA :track-t1 ;
      sl:lineA :track-t2 ;
      sl:lineB :track-t3 ;
      sl:lineB :track-t4 ;
      sl:slipA :track-t1 ;
      sl:slipA :track-t4 ;
      sl:slipB :track-t2 ;
      sl:slipB :track-t3 ;
      sl:x 500 ;
      sl:y 500 ;
  .

  :node-t22
      a sl:Catchpoints ;
      rdfs:label "T22" ;
      sl:station :tuart ;
      sl:approach :track-t8 ;
      sl:riskAssessment "RA 14" ;
      sl:x 400 ;
      sl:y 400 ;
  .

  :node-tf
      a sl:Joint ;
      sl:x 1000 ;
      sl:y 500 ;
  .

  :node-ts
      a sl:Joint ;
      sl:x 200 ;
      sl:y 500 ;
  .

  :node-tw
      a sl:Boundary ;
      sl:x 0 ;
      sl:y 500 ;
  .

  :node-tx
      a sl:Diamond ;
      rdfs:label "TX" ;
      sl:station :tuart ;
      sl:lineA :track-t2 ;
      sl:lineA :track-t5 ;
      sl:lineB :track-t6 ;
      sl:lineB :track-t7 ;
      sl:x 800 ;
      sl:y 500 ;
  .

  :node-u1
      a sl:Joint ;
      sl:x 200 ;
      sl:y 1020 ;
  .

  :node-u2
      a sl:Joint ;
      sl:x 600 ;
      sl:y 1020 ;
  .

  :node-ue
      a sl:Boundary ;
      sl:x 1000 ;
      sl:y 1020 ;
  .

  :node-uw
      a sl:Boundary ;
      sl:x 0 ;
      sl:y 1020 ;
  .

  :node-w
      a sl:Boundary ;
      sl:x 0 ;
      sl:y 0 ;
  .

  :node-x
      a sl:Joint ;
      sl:x 400 ;
      sl:y 960 ;
  .

  :node-y11
      a sl:Points ;
      rdfs:label "Y11" ;
      sl:station :yarran ;
      sl:toe :track-11a ;
      sl:normalLeg :track-11n ;
      sl:reverseLeg :track-11r ;
      sl:x 400 ;
      sl:y 0 ;
      sl:labelX 10 ;
      sl:labelY -24.5 ;
  .

  :node-y12
      a sl:Points ;
      rdfs:label "Y12" ;
      sl:station :yarran ;
      sl:toe :track-12a ;
      sl:normalLeg :track-12n ;
      sl:reverseLeg :track-12r ;
      sl:x 1020 ;
      sl:y 0 ;
  .

  :track-11a
      a sl:RunningLine ;
      rdfs:label "11A" ;
      sl:upEnd :node-h ;
      sl:downEnd :node-y11 ;
      sl:length 120 ;
      sl:block :block-west-end ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 80 ;
  .

  :track-11n
      a sl:RunningLine ;
      rdfs:label "11N" ;
      sl:upEnd :node-y11 ;
      sl:downEnd :node-m1 ;
      sl:length 90 ;
      sl:block :block-west-end ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 80 ;
  .

  :track-11r
      a sl:RunningLine ;
      rdfs:label "11R" ;
      sl:upEnd :node-y11 ;
      sl:downEnd :node-l1 ;
      sl:length 90 ;
      sl:block :block-west-end ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 40 ;
  .

  :track-12a
      a sl:RunningLine ;
      rdfs:label "12A" ;
      sl:upEnd :node-y12 ;
      sl:downEnd :node-mill-road ;
      sl:length 60 ;
      sl:block :block-east-end ;
      sl:traffic sl:BiDirectional ;
      sl:lineSpeed 80 ;
  .

  :track-12b
      a sl:RunningLine ;
      rdfs:label "12B" ;
      sl:upEnd :node-mill-road ;
      sl:downEnd :node-e ;
      sl:length 60 ;
      sl:block :block-east-end ;
      sl:traffic sl:BiDirectional ;
      sl:lineSpeed 80 ;
  .

  :track-12n
      a sl:RunningLine ;
      rdfs:label "12N" ;
      sl:upEnd :node-m2 ;
      sl:downEnd :node-y12 ;
      sl:length 90 ;
      sl:block :block-east-end ;
      sl:traffic sl:BiDirectional ;
      sl:lineSpeed 80 ;
  .

  :track-12r
      a sl:RunningLine ;
      rdfs:label "12R" ;
      sl:upEnd :node-l3 ;
      sl:downEnd :node-y12 ;
      sl:length 90 ;
      sl:block :block-east-end ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 40 ;
  .

  :track-d1
      a sl:RunningLine ;
      rdfs:label "D1" ;
      sl:upEnd :node-d1 ;
      sl:downEnd :node-m31a ;
      sl:length 300 ;
      sl:block :block-down ;
      sl:traffic sl:Down ;
  .

  :track-d2
      a sl:RunningLine ;
      rdfs:label "D2" ;
      sl:upEnd :node-m31a ;
      sl:downEnd :node-d2 ;
      sl:length 300 ;
      sl:block :block-down ;
      sl:traffic sl:Down ;
  .

  :track-d3
      a sl:RunningLine ;
      rdfs:label "D3" ;
      sl:upEnd :node-d2 ;
      sl:downEnd :node-d3 ;
      sl:length 300 ;
      sl:block :block-down-departure ;
      sl:traffic sl:Down ;
  .

  :track-d4
      a sl:RunningLine ;
      rdfs:label "D4" ;
      sl:upEnd :node-d3 ;
      sl:downEnd :node-de ;
      sl:length 300 ;
      sl:block :block-down-beyond ;
      sl:traffic sl:Down ;
  .

  :track-da
      a sl:RunningLine ;
      rdfs:label "DA" ;
      sl:upEnd :node-dw ;
      sl:downEnd :node-d1 ;
      sl:length 300 ;
      sl:block :block-down-approach ;
      sl:traffic sl:Down ;
  .

  :track-ea
      a sl:RunningLine ;
      rdfs:label "EA" ;
      sl:upEnd :node-e ;
      sl:downEnd :node-east ;
      sl:length 2000 ;
      sl:block :block-east-approach ;
      sl:traffic sl:BiDirectional ;
      sl:lineSpeed 80 ;
  .

  :track-loop-a
      a sl:RunningLine ;
      rdfs:label "LOOP A" ;
      sl:upEnd :node-l1 ;
      sl:downEnd :node-l2 ;
      sl:length 700 ;
      sl:block :block-loop ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 40 ;
      sl:designation sl:FreightLine ;
  .

  :track-loop-b
      a sl:RunningLine ;
      rdfs:label "LOOP B" ;
      sl:upEnd :node-l2 ;
      sl:downEnd :node-l3 ;
      sl:length 150 ;
      sl:block :block-loop ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 40 ;
      sl:designation sl:UndesignatedLine ;
  .

  :track-main
      a sl:RunningLine ;
      rdfs:label "MAIN" ;
      sl:station :yarran ;
      sl:upEnd :node-m1 ;
      sl:downEnd :node-m2 ;
      sl:length 850.5 ;
      sl:block :block-main-line ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0.5 ;
      sl:lineSpeed 80 ;
      sl:gauge 1435 ;
      sl:gauge 1600 ;
      sl:electrification "1500 V DC" ;
      sl:trackCircuit "YMT" ;
      sl:platform true ;
      <http://purl.org/dc/terms/identifier> "tr7" ;
      rdfs:comment "Relaid in concrete."@en ;
  .

  :track-t1
      a sl:Siding ;
      rdfs:label "T1" ;
      sl:upEnd :node-ts ;
      sl:downEnd :node-t21 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t2
      a sl:Siding ;
      rdfs:label "T2" ;
      sl:upEnd :node-t21 ;
      sl:downEnd :node-tx ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t3
      a sl:Siding ;
      rdfs:label "T3" ;
      sl:upEnd :node-t22 ;
      sl:downEnd :node-t21 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t4
      a sl:Siding ;
      rdfs:label "T4" ;
      sl:upEnd :node-t21 ;
      sl:downEnd :node-b3 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t5
      a sl:Siding ;
      rdfs:label "T5" ;
      sl:upEnd :node-tx ;
      sl:downEnd :node-tf ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t6
      a sl:Siding ;
      rdfs:label "T6" ;
      sl:upEnd :node-b4 ;
      sl:downEnd :node-tx ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t7
      a sl:Siding ;
      rdfs:label "T7" ;
      sl:upEnd :node-tx ;
      sl:downEnd :node-b5 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t8
      a sl:Siding ;
      rdfs:label "T8" ;
      sl:upEnd :node-b2 ;
      sl:downEnd :node-t22 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t9
      a sl:Siding ;
      rdfs:label "T9" ;
      sl:upEnd :node-tf ;
      sl:downEnd :node-b1 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-ta
      a sl:RunningLine ;
      rdfs:label "TA" ;
      sl:upEnd :node-tw ;
      sl:downEnd :node-ts ;
      sl:length 2000 ;
      sl:block :block-tuart-approach ;
      sl:traffic sl:BiDirectional ;
  .

  :track-u1
      a sl:RunningLine ;
      rdfs:label "U1" ;
      sl:upEnd :node-m31b ;
      sl:downEnd :node-u2 ;
      sl:length 300 ;
      sl:block :block-up ;
      sl:traffic sl:Up ;
  .

  :track-u2
      a sl:RunningLine ;
      rdfs:label "U2" ;
      sl:upEnd :node-u1 ;
      sl:downEnd :node-m31b ;
      sl:length 300 ;
      sl:block :block-up ;
      sl:traffic sl:Up ;
  .

  :track-u3
      a sl:RunningLine ;
      rdfs:label "U3" ;
      sl:upEnd :node-uw ;
      sl:downEnd :node-u1 ;
      sl:length 300 ;
      sl:block :block-up-beyond ;
      sl:traffic sl:Up ;
  .

  :track-ua
      a sl:RunningLine ;
      rdfs:label "UA" ;
      sl:upEnd :node-u2 ;
      sl:downEnd :node-ue ;
      sl:length 300 ;
      sl:block :block-up-approach ;
      sl:traffic sl:Up ;
  .

  :track-wa
      a sl:RunningLine ;
      rdfs:label "WA" ;
      sl:upEnd :node-a ;
      sl:downEnd :node-h ;
      sl:length 1200 ;
      sl:block :block-west-approach ;
      sl:traffic sl:BiDirectional ;
      sl:gradient -1.25 ;
      sl:lineSpeed 80 ;
      sl:designation sl:SuburbanPassengerLine ;
  .

  :track-wo
      a sl:RunningLine ;
      rdfs:label "WO" ;
      sl:upEnd :node-w ;
      sl:downEnd :node-a ;
      sl:length 1500 ;
      sl:block :block-west-outer ;
      sl:traffic sl:BiDirectional ;
      sl:lineSpeed 80 ;
      sl:designation sl:OuterAreaLine ;
  .

  :track-xa
      a sl:RunningLine ;
      rdfs:label "XA" ;
      sl:upEnd :node-m31a ;
      sl:downEnd :node-x ;
      sl:length 40 ;
      sl:block :block-down ;
      sl:traffic sl:BiDirectional ;
      sl:undecided sl:WhetherTrackworkIsRight ;
  .

  :track-xb
      a sl:RunningLine ;
      rdfs:label "XB" ;
      sl:upEnd :node-x ;
      sl:downEnd :node-m31b ;
      sl:length 40 ;
      sl:block :block-up ;
      sl:traffic sl:BiDirectional ;
  .

  :sign-tw
      a sl:StationLimitsSign ;
      rdfs:label "TW" ;
      sl:station :tuart ;
      sl:at :node-ts ;
      sl:approach :track-ta ;
  .

  :signal-10-2
      a sl:AutomaticSignal ;
      rdfs:label "10.2" ;
      sl:at :node-a ;
      sl:approach :track-wo ;
      sl:conditional sl:NeverConditional ;
  .

  :signal-20-4
      a sl:AutomaticSignal ;
      rdfs:label "20.4" ;
      sl:at :node-d3 ;
      sl:approach :track-d3 ;
      sl:undecided sl:WhichSignalKind ;
      sl:undecided sl:WhichWayItFaces ;
  .

  :signal-m2
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "M2" ;
      sl:station :marri ;
      sl:at :node-d1 ;
      sl:approach :track-da ;
  .

  :signal-m3
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "M3" ;
      sl:station :marri ;
      sl:at :node-u2 ;
      sl:approach :track-ua ;
  .

  :signal-m33
      a sl:ShuntSetBackSignal ;
      rdfs:label "M33" ;
      sl:station :marri ;
      sl:at :node-d3 ;
      sl:approach :track-d4 ;
  .

  :signal-m4
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "M4" ;
      sl:station :marri ;
      sl:at :node-d2 ;
      sl:approach :track-d2 ;
  .

  :signal-m5
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "M5" ;
      sl:station :marri ;
      sl:at :node-u1 ;
      sl:approach :track-u2 ;
  .

  :signal-t23
      a sl:ShuntSignal ;
      rdfs:label "T23" ;
      sl:station :tuart ;
      sl:at :node-t22 ;
      sl:approach :track-t8 ;
  .

  :signal-y2
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y2" ;
      sl:station :yarran ;
      sl:at :node-h ;
      sl:approach :track-wa ;
      sl:overlap 200 ;
      sl:conditional sl:ConditionalWhenNeeded ;
      sl:tester true ;
      sl:timingLength 150 ;
      sl:timerSeconds 18 ;
      sl:attainableSpeed 70 ;
      sl:riskAssessment "RA 12" ;
  .

  :signal-y3
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y3" ;
      sl:station :yarran ;
      sl:at :node-m1 ;
      sl:approach :track-main ;
  .

  :signal-y4
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y4" ;
      sl:station :yarran ;
      sl:at :node-m2 ;
      sl:approach :track-main ;
      sl:conditional sl:AlwaysConditional ;
      sl:timingLength 100 ;
      sl:timerSeconds 12 ;
  .

  :signal-y5
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y5" ;
      sl:station :yarran ;
      sl:at :node-l1 ;
      sl:approach :track-loop-a ;
  .

  :signal-y6
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y6" ;
      sl:station :yarran ;
      sl:at :node-l3 ;
      sl:approach :track-loop-b ;
  .

  :signal-y7
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y7" ;
      sl:station :yarran ;
      sl:at :node-e ;
      sl:approach :track-ea ;
  .

  :trainstop-fixed
      a sl:FixedTrainstop ;
      rdfs:label "FIXED" ;
      sl:station :tuart ;
      sl:at :node-tf ;
      sl:approach :track-t5 ;
  .

  :trainstop-y2
      a sl:SignalTrainstop ;
      rdfs:label "Y2" ;
      sl:station :yarran ;
      sl:at :node-h ;
      sl:approach :track-wa ;
      sl:signal :signal-y2 ;
      sl:timedLowering false ;
      sl:electroPneumatic true ;
  .

  :trainstop-y6-it
      a sl:IntermediateTrainstop ;
      rdfs:label "Y6 IT" ;
      sl:station :yarran ;
      sl:at :node-l2 ;
      sl:approach :track-loop-a ;
      sl:signal :signal-y6 ;
      sl:timingSpeed 25 ;
      sl:timingLength 50 ;
      sl:timerSeconds 7.2 ;
      sl:advisorySpeed 20 ;
      sl:armDown false ;
      sl:riskAssessment "RA 13" ;
  .

  :layout
      a sl:Layout ;
      sl:planFile "plan.pdf" ;
      sl:planPage "2"^^<http://www.w3.org/2001/XMLSchema#integer> ;
      sl:planWidth "1800.0"^^<http://www.w3.org/2001/XMLSchema#decimal> ;
      sl:planX "-40.5"^^<http://www.w3.org/2001/XMLSchema#decimal> ;
      sl:planY "-200.0"^^<http://www.w3.org/2001/XMLSchema#decimal> ;
      rdfs:label "Yarran district" ;
      sl:formatVersion 1 ;
  .
');
INSERT INTO "attempt" VALUES(2,2,5,80,'The home signal at Yarran','Brookfield Rail Rule 4011 Station Limits, version 1.0 (2016); Station Limits good practice, edition 1; ARTC SDS 15 Trainstops, issue 1 revision 2 (2005); RailCorp guideline, Control of Trains Approaching Catch Points, Buffer Stops and Short Overlaps (2006); Railtrack GE/RT8018 Mechanical Trainstop Systems, issue one (2000)','2026-12-20T03:30:55+00:00','2026-12-20T03:30:55+00:00','format_version: 1
id: yarran-home
title: The home signal at Yarran
order: 90
summary: Y2 fails with a train waiting.
source: Written for these tests.
seed: 4011
steps:
- briefing: |-
    Down train 7K40 stands at Y2.
    Up train 010 stands at Y7.
  situation:
    assume: normal
    trains:
    - id: 7K40
      tracks: [WA]
      tripcock: ready
      length: 650
    - id: ''010''
      tracks: [EA]
- event: Y2 will not clear, and 010 is cancelled.
  changes:
    signals:
      Y2: failed
    trains:
    - id: 7K40
      tracks: [WO, WA]
      tripcock: ready
      length: 650
    gone: [''010'']
- radio: We are at a stand at Y2.
  speaker: Driver of 7K40
- decision: May we pass Y2 and run up to Y4?
  speaker: Driver of 7K40
  request:
    train: 7K40
    direction: down
    to: Y4
    pass: [Y2]
  expect: permitted
  lesson: No signal can give this movement.
  clauses: [rule-4011-4.1, rule-4011-4.2]
- read_back: The driver repeats the authority.
  request:
    train: 7K40
    direction: down
    to: Y4
    pass: [Y2]
  misheard:
    train: 7K14
    direction: up
    to: Y6
    speed: 40
    pass: [Y4]
  omits: [expect-trip]
  expect: wrong
- read_back: The driver tries again.
  request:
    train: 7K40
    direction: down
    to: Y4
    pass: [Y2]
  omits: [limit, speed]
  expect: wrong
- read_back: And again.
  request:
    train: 7K40
    direction: down
    to: Y4
    pass: [Y2]
  expect: right
- decision: May we run on into the section?
  situation:
    signals:
      Y2: failed
    tracks:
      MAIN: clear
    proved_clear:
      MAIN: 2
    trains:
    - id: 7K40
      tracks: [WA]
  request:
    train: 7K40
    direction: down
    to: EA
    via: [MAIN]
    pass: [Y2]
  expect: refused
layout: |
  @prefix sl: <urn:stationlimits:ontology#> .
  @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
  @prefix : <urn:example:yarran#> .

  :marri
      a sl:Station ;
      rdfs:label "Marri Café" ;
      sl:territory sl:DoubleLineCTC ;
  .

  :tuart
      a sl:Station ;
      rdfs:label "Tuart" ;
      sl:territory sl:TrainOrder ;
  .

  :yarran
      a sl:Station ;
      rdfs:label "Yarran" ;
      sl:territory sl:SingleLineCTC ;
      sl:rulePack "ge-rt8018" ;
      sl:rulePack "railcorp-approach" ;
      sl:rulePack "sds-15" ;
      sl:specifiedLimit :signal-y2 ;
      sl:specifiedLimit :signal-y7 ;
      sl:proofMinutes 20 ;
      sl:timedLowering false ;
      sl:underground false ;
      sl:interlockingSeconds 1.5 ;
      sl:londonUnderground false ;
      sl:mixedTraffic true ;
      sl:agreedProcedure sl:Dividing ;
      sl:agreedProcedure sl:EnteringFittedLine ;
      sl:agreedProcedure sl:EnteringService ;
      sl:agreedProcedure sl:IsolatingTrainstops ;
      sl:agreedProcedure sl:IsolatingTripcocks ;
      sl:agreedProcedure sl:Joining ;
      sl:agreedProcedure sl:Reversing ;
      sl:agreedProcedure sl:WorkingDuringFailures ;
  .

  :block-down
      a sl:Block ;
      rdfs:label "DOWN" ;
  .

  :block-down-approach
      a sl:Block ;
      rdfs:label "DOWN APPROACH" ;
  .

  :block-down-beyond
      a sl:Block ;
      rdfs:label "DOWN BEYOND" ;
  .

  :block-down-departure
      a sl:Block ;
      rdfs:label "DOWN DEPARTURE" ;
  .

  :block-east-approach
      a sl:Block ;
      rdfs:label "EAST APPROACH" ;
  .

  :block-east-end
      a sl:Block ;
      rdfs:label "EAST END" ;
  .

  :block-loop
      a sl:Block ;
      rdfs:label "LOOP" ;
      sl:chosen true ;
  .

  :block-main-line
      a sl:Block ;
      rdfs:label "MAIN LINE" ;
  .

  :block-tuart-approach
      a sl:Block ;
      rdfs:label "TUART APPROACH" ;
  .

  :block-tuart-yard
      a sl:Block ;
      rdfs:label "TUART YARD" ;
  .

  :block-up
      a sl:Block ;
      rdfs:label "UP" ;
  .

  :block-up-approach
      a sl:Block ;
      rdfs:label "UP APPROACH" ;
  .

  :block-up-beyond
      a sl:Block ;
      rdfs:label "UP BEYOND" ;
  .

  :block-west-approach
      a sl:Block ;
      rdfs:label "WEST APPROACH" ;
  .

  :block-west-end
      a sl:Block ;
      rdfs:label "WEST END" ;
  .

  :block-west-outer
      a sl:Block ;
      rdfs:label "WEST OUTER" ;
      sl:chosen false ;
  .

  :node-a
      a sl:Joint ;
      sl:x 140 ;
      sl:y 0 ;
  .

  :node-b1
      a sl:BufferStop ;
      rdfs:label "B1" ;
      sl:station :tuart ;
      sl:ratedSpeed 10 ;
      sl:spaceBehind 15 ;
      sl:riskAssessment "RA 15" ;
      sl:x 1100 ;
      sl:y 500 ;
  .

  :node-b2
      a sl:BufferStop ;
      rdfs:label "B2" ;
      sl:station :tuart ;
      sl:x 200 ;
      sl:y 400 ;
  .

  :node-b3
      a sl:BufferStop ;
      rdfs:label "B3" ;
      sl:station :tuart ;
      sl:x 600 ;
      sl:y 600 ;
  .

  :node-b4
      a sl:BufferStop ;
      rdfs:label "B4" ;
      sl:station :tuart ;
      sl:x 700 ;
      sl:y 400 ;
  .

  :node-b5
      a sl:BufferStop ;
      rdfs:label "B5" ;
      sl:station :tuart ;
      sl:x 900 ;
      sl:y 600 ;
  .

  :node-d1
      a sl:Joint ;
      sl:x 200 ;
      sl:y 900 ;
  .

  :node-d2
      a sl:Joint ;
      sl:x 600 ;
      sl:y 900 ;
  .

  :node-d3
      a sl:Joint ;
      sl:x 800 ;
      sl:y 900 ;
  .

  :node-de
      a sl:Boundary ;
      sl:x 1000 ;
      sl:y 900 ;
  .

  :node-dw
      a sl:Boundary ;
      sl:x 0 ;
      sl:y 900 ;
  .

  :node-e
      a sl:Joint ;
      sl:x 1260 ;
      sl:y 0 ;
  .

  :node-east
      a sl:Boundary ;
      sl:x 1440 ;
      sl:y 0 ;
  .

  :node-h
      a sl:Joint ;
      sl:x 300 ;
      sl:y 0 ;
  .

  :node-l1
      a sl:Joint ;
      sl:x 520 ;
      sl:y 120 ;
  .

  :node-l2
      a sl:Joint ;
      sl:x 700 ;
      sl:y 120 ;
  .

  :node-l3
      a sl:Joint ;
      sl:x 900 ;
      sl:y 120 ;
  .

  :node-m1
      a sl:Joint ;
      sl:x 520 ;
      sl:y 0 ;
  .

  :node-m2
      a sl:Joint ;
      sl:x 900 ;
      sl:y 0 ;
  .

  :node-m31a
      a sl:Points ;
      rdfs:label "M31A" ;
      sl:station :marri ;
      sl:toe :track-d1 ;
      sl:normalLeg :track-d2 ;
      sl:reverseLeg :track-xa ;
      sl:pairedWith :node-m31b ;
      sl:undecided sl:WhichNormalLeg ;
      sl:x 340 ;
      sl:y 900 ;
  .

  :node-m31b
      a sl:Points ;
      rdfs:label "M31B" ;
      sl:station :marri ;
      sl:toe :track-u1 ;
      sl:normalLeg :track-u2 ;
      sl:reverseLeg :track-xb ;
      sl:x 460 ;
      sl:y 1020 ;
  .

  :node-mill-road
      a sl:LevelCrossing ;
      rdfs:label "Mill Road" ;
      sl:station :yarran ;
      sl:x 1140 ;
      sl:y 0 ;
  .

  :node-t21
      a sl:Slip ;
      rdfs:label "T21" ;
      sl:station :tuart ;
      sl:lineA :track-t1 ;
      sl:lineA :track-t2 ;
      sl:lineB :track-t3 ;
      sl:lineB :track-t4 ;
      sl:slipA :track-t1 ;
      sl:slipA :track-t4 ;
      sl:slipB :track-t2 ;
      sl:slipB :track-t3 ;
      sl:x 500 ;
      sl:y 500 ;
  .

  :node-t22
      a sl:Catchpoints ;
      rdfs:label "T22" ;
      sl:station :tuart ;
      sl:approach :track-t8 ;
      sl:riskAssessment "RA 14" ;
      sl:x 400 ;
      sl:y 400 ;
  .

  :node-tf
      a sl:Joint ;
      sl:x 1000 ;
      sl:y 500 ;
  .

  :node-ts
      a sl:Joint ;
      sl:x 200 ;
      sl:y 500 ;
  .

  :node-tw
      a sl:Boundary ;
      sl:x 0 ;
      sl:y 500 ;
  .

  :node-tx
      a sl:Diamond ;
      rdfs:label "TX" ;
      sl:station :tuart ;
      sl:lineA :track-t2 ;
      sl:lineA :track-t5 ;
      sl:lineB :track-t6 ;
      sl:lineB :track-t7 ;
      sl:x 800 ;
      sl:y 500 ;
  .

  :node-u1
      a sl:Joint ;
      sl:x 200 ;
      sl:y 1020 ;
  .

  :node-u2
      a sl:Joint ;
      sl:x 600 ;
      sl:y 1020 ;
  .

  :node-ue
      a sl:Boundary ;
      sl:x 1000 ;
      sl:y 1020 ;
  .

  :node-uw
      a sl:Boundary ;
      sl:x 0 ;
      sl:y 1020 ;
  .

  :node-w
      a sl:Boundary ;
      sl:x 0 ;
      sl:y 0 ;
  .

  :node-x
      a sl:Joint ;
      sl:x 400 ;
      sl:y 960 ;
  .

  :node-y11
      a sl:Points ;
      rdfs:label "Y11" ;
      sl:station :yarran ;
      sl:toe :track-11a ;
      sl:normalLeg :track-11n ;
      sl:reverseLeg :track-11r ;
      sl:x 400 ;
      sl:y 0 ;
      sl:labelX 10 ;
      sl:labelY -24.5 ;
  .

  :node-y12
      a sl:Points ;
      rdfs:label "Y12" ;
      sl:station :yarran ;
      sl:toe :track-12a ;
      sl:normalLeg :track-12n ;
      sl:reverseLeg :track-12r ;
      sl:x 1020 ;
      sl:y 0 ;
  .

  :track-11a
      a sl:RunningLine ;
      rdfs:label "11A" ;
      sl:upEnd :node-h ;
      sl:downEnd :node-y11 ;
      sl:length 120 ;
      sl:block :block-west-end ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 80 ;
  .

  :track-11n
      a sl:RunningLine ;
      rdfs:label "11N" ;
      sl:upEnd :node-y11 ;
      sl:downEnd :node-m1 ;
      sl:length 90 ;
      sl:block :block-west-end ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 80 ;
  .

  :track-11r
      a sl:RunningLine ;
      rdfs:label "11R" ;
      sl:upEnd :node-y11 ;
      sl:downEnd :node-l1 ;
      sl:length 90 ;
      sl:block :block-west-end ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 40 ;
  .

  :track-12a
      a sl:RunningLine ;
      rdfs:label "12A" ;
      sl:upEnd :node-y12 ;
      sl:downEnd :node-mill-road ;
      sl:length 60 ;
      sl:block :block-east-end ;
      sl:traffic sl:BiDirectional ;
      sl:lineSpeed 80 ;
  .

  :track-12b
      a sl:RunningLine ;
      rdfs:label "12B" ;
      sl:upEnd :node-mill-road ;
      sl:downEnd :node-e ;
      sl:length 60 ;
      sl:block :block-east-end ;
      sl:traffic sl:BiDirectional ;
      sl:lineSpeed 80 ;
  .

  :track-12n
      a sl:RunningLine ;
      rdfs:label "12N" ;
      sl:upEnd :node-m2 ;
      sl:downEnd :node-y12 ;
      sl:length 90 ;
      sl:block :block-east-end ;
      sl:traffic sl:BiDirectional ;
      sl:lineSpeed 80 ;
  .

  :track-12r
      a sl:RunningLine ;
      rdfs:label "12R" ;
      sl:upEnd :node-l3 ;
      sl:downEnd :node-y12 ;
      sl:length 90 ;
      sl:block :block-east-end ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 40 ;
  .

  :track-d1
      a sl:RunningLine ;
      rdfs:label "D1" ;
      sl:upEnd :node-d1 ;
      sl:downEnd :node-m31a ;
      sl:length 300 ;
      sl:block :block-down ;
      sl:traffic sl:Down ;
  .

  :track-d2
      a sl:RunningLine ;
      rdfs:label "D2" ;
      sl:upEnd :node-m31a ;
      sl:downEnd :node-d2 ;
      sl:length 300 ;
      sl:block :block-down ;
      sl:traffic sl:Down ;
  .

  :track-d3
      a sl:RunningLine ;
      rdfs:label "D3" ;
      sl:upEnd :node-d2 ;
      sl:downEnd :node-d3 ;
      sl:length 300 ;
      sl:block :block-down-departure ;
      sl:traffic sl:Down ;
  .

  :track-d4
      a sl:RunningLine ;
      rdfs:label "D4" ;
      sl:upEnd :node-d3 ;
      sl:downEnd :node-de ;
      sl:length 300 ;
      sl:block :block-down-beyond ;
      sl:traffic sl:Down ;
  .

  :track-da
      a sl:RunningLine ;
      rdfs:label "DA" ;
      sl:upEnd :node-dw ;
      sl:downEnd :node-d1 ;
      sl:length 300 ;
      sl:block :block-down-approach ;
      sl:traffic sl:Down ;
  .

  :track-ea
      a sl:RunningLine ;
      rdfs:label "EA" ;
      sl:upEnd :node-e ;
      sl:downEnd :node-east ;
      sl:length 2000 ;
      sl:block :block-east-approach ;
      sl:traffic sl:BiDirectional ;
      sl:lineSpeed 80 ;
  .

  :track-loop-a
      a sl:RunningLine ;
      rdfs:label "LOOP A" ;
      sl:upEnd :node-l1 ;
      sl:downEnd :node-l2 ;
      sl:length 700 ;
      sl:block :block-loop ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 40 ;
      sl:designation sl:FreightLine ;
  .

  :track-loop-b
      a sl:RunningLine ;
      rdfs:label "LOOP B" ;
      sl:upEnd :node-l2 ;
      sl:downEnd :node-l3 ;
      sl:length 150 ;
      sl:block :block-loop ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 40 ;
      sl:designation sl:UndesignatedLine ;
  .

  :track-main
      a sl:RunningLine ;
      rdfs:label "MAIN" ;
      sl:station :yarran ;
      sl:upEnd :node-m1 ;
      sl:downEnd :node-m2 ;
      sl:length 850.5 ;
      sl:block :block-main-line ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0.5 ;
      sl:lineSpeed 80 ;
      sl:gauge 1435 ;
      sl:gauge 1600 ;
      sl:electrification "1500 V DC" ;
      sl:trackCircuit "YMT" ;
      sl:platform true ;
      <http://purl.org/dc/terms/identifier> "tr7" ;
      rdfs:comment "Relaid in concrete."@en ;
  .

  :track-t1
      a sl:Siding ;
      rdfs:label "T1" ;
      sl:upEnd :node-ts ;
      sl:downEnd :node-t21 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t2
      a sl:Siding ;
      rdfs:label "T2" ;
      sl:upEnd :node-t21 ;
      sl:downEnd :node-tx ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t3
      a sl:Siding ;
      rdfs:label "T3" ;
      sl:upEnd :node-t22 ;
      sl:downEnd :node-t21 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t4
      a sl:Siding ;
      rdfs:label "T4" ;
      sl:upEnd :node-t21 ;
      sl:downEnd :node-b3 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t5
      a sl:Siding ;
      rdfs:label "T5" ;
      sl:upEnd :node-tx ;
      sl:downEnd :node-tf ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t6
      a sl:Siding ;
      rdfs:label "T6" ;
      sl:upEnd :node-b4 ;
      sl:downEnd :node-tx ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t7
      a sl:Siding ;
      rdfs:label "T7" ;
      sl:upEnd :node-tx ;
      sl:downEnd :node-b5 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t8
      a sl:Siding ;
      rdfs:label "T8" ;
      sl:upEnd :node-b2 ;
      sl:downEnd :node-t22 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t9
      a sl:Siding ;
      rdfs:label "T9" ;
      sl:upEnd :node-tf ;
      sl:downEnd :node-b1 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-ta
      a sl:RunningLine ;
      rdfs:label "TA" ;
      sl:upEnd :node-tw ;
      sl:downEnd :node-ts ;
      sl:length 2000 ;
      sl:block :block-tuart-approach ;
      sl:traffic sl:BiDirectional ;
  .

  :track-u1
      a sl:RunningLine ;
      rdfs:label "U1" ;
      sl:upEnd :node-m31b ;
      sl:downEnd :node-u2 ;
      sl:length 300 ;
      sl:block :block-up ;
      sl:traffic sl:Up ;
  .

  :track-u2
      a sl:RunningLine ;
      rdfs:label "U2" ;
      sl:upEnd :node-u1 ;
      sl:downEnd :node-m31b ;
      sl:length 300 ;
      sl:block :block-up ;
      sl:traffic sl:Up ;
  .

  :track-u3
      a sl:RunningLine ;
      rdfs:label "U3" ;
      sl:upEnd :node-uw ;
      sl:downEnd :node-u1 ;
      sl:length 300 ;
      sl:block :block-up-beyond ;
      sl:traffic sl:Up ;
  .

  :track-ua
      a sl:RunningLine ;
      rdfs:label "UA" ;
      sl:upEnd :node-u2 ;
      sl:downEnd :node-ue ;
      sl:length 300 ;
      sl:block :block-up-approach ;
      sl:traffic sl:Up ;
  .

  :track-wa
      a sl:RunningLine ;
      rdfs:label "WA" ;
      sl:upEnd :node-a ;
      sl:downEnd :node-h ;
      sl:length 1200 ;
      sl:block :block-west-approach ;
      sl:traffic sl:BiDirectional ;
      sl:gradient -1.25 ;
      sl:lineSpeed 80 ;
      sl:designation sl:SuburbanPassengerLine ;
  .

  :track-wo
      a sl:RunningLine ;
      rdfs:label "WO" ;
      sl:upEnd :node-w ;
      sl:downEnd :node-a ;
      sl:length 1500 ;
      sl:block :block-west-outer ;
      sl:traffic sl:BiDirectional ;
      sl:lineSpeed 80 ;
      sl:designation sl:OuterAreaLine ;
  .

  :track-xa
      a sl:RunningLine ;
      rdfs:label "XA" ;
      sl:upEnd :node-m31a ;
      sl:downEnd :node-x ;
      sl:length 40 ;
      sl:block :block-down ;
      sl:traffic sl:BiDirectional ;
      sl:undecided sl:WhetherTrackworkIsRight ;
  .

  :track-xb
      a sl:RunningLine ;
      rdfs:label "XB" ;
      sl:upEnd :node-x ;
      sl:downEnd :node-m31b ;
      sl:length 40 ;
      sl:block :block-up ;
      sl:traffic sl:BiDirectional ;
  .

  :sign-tw
      a sl:StationLimitsSign ;
      rdfs:label "TW" ;
      sl:station :tuart ;
      sl:at :node-ts ;
      sl:approach :track-ta ;
  .

  :signal-10-2
      a sl:AutomaticSignal ;
      rdfs:label "10.2" ;
      sl:at :node-a ;
      sl:approach :track-wo ;
      sl:conditional sl:NeverConditional ;
  .

  :signal-20-4
      a sl:AutomaticSignal ;
      rdfs:label "20.4" ;
      sl:at :node-d3 ;
      sl:approach :track-d3 ;
      sl:undecided sl:WhichSignalKind ;
      sl:undecided sl:WhichWayItFaces ;
  .

  :signal-m2
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "M2" ;
      sl:station :marri ;
      sl:at :node-d1 ;
      sl:approach :track-da ;
  .

  :signal-m3
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "M3" ;
      sl:station :marri ;
      sl:at :node-u2 ;
      sl:approach :track-ua ;
  .

  :signal-m33
      a sl:ShuntSetBackSignal ;
      rdfs:label "M33" ;
      sl:station :marri ;
      sl:at :node-d3 ;
      sl:approach :track-d4 ;
  .

  :signal-m4
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "M4" ;
      sl:station :marri ;
      sl:at :node-d2 ;
      sl:approach :track-d2 ;
  .

  :signal-m5
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "M5" ;
      sl:station :marri ;
      sl:at :node-u1 ;
      sl:approach :track-u2 ;
  .

  :signal-t23
      a sl:ShuntSignal ;
      rdfs:label "T23" ;
      sl:station :tuart ;
      sl:at :node-t22 ;
      sl:approach :track-t8 ;
  .

  :signal-y2
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y2" ;
      sl:station :yarran ;
      sl:at :node-h ;
      sl:approach :track-wa ;
      sl:overlap 200 ;
      sl:conditional sl:ConditionalWhenNeeded ;
      sl:tester true ;
      sl:timingLength 150 ;
      sl:timerSeconds 18 ;
      sl:attainableSpeed 70 ;
      sl:riskAssessment "RA 12" ;
  .

  :signal-y3
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y3" ;
      sl:station :yarran ;
      sl:at :node-m1 ;
      sl:approach :track-main ;
  .

  :signal-y4
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y4" ;
      sl:station :yarran ;
      sl:at :node-m2 ;
      sl:approach :track-main ;
      sl:conditional sl:AlwaysConditional ;
      sl:timingLength 100 ;
      sl:timerSeconds 12 ;
  .

  :signal-y5
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y5" ;
      sl:station :yarran ;
      sl:at :node-l1 ;
      sl:approach :track-loop-a ;
  .

  :signal-y6
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y6" ;
      sl:station :yarran ;
      sl:at :node-l3 ;
      sl:approach :track-loop-b ;
  .

  :signal-y7
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y7" ;
      sl:station :yarran ;
      sl:at :node-e ;
      sl:approach :track-ea ;
  .

  :trainstop-fixed
      a sl:FixedTrainstop ;
      rdfs:label "FIXED" ;
      sl:station :tuart ;
      sl:at :node-tf ;
      sl:approach :track-t5 ;
  .

  :trainstop-y2
      a sl:SignalTrainstop ;
      rdfs:label "Y2" ;
      sl:station :yarran ;
      sl:at :node-h ;
      sl:approach :track-wa ;
      sl:signal :signal-y2 ;
      sl:timedLowering false ;
      sl:electroPneumatic true ;
  .

  :trainstop-y6-it
      a sl:IntermediateTrainstop ;
      rdfs:label "Y6 IT" ;
      sl:station :yarran ;
      sl:at :node-l2 ;
      sl:approach :track-loop-a ;
      sl:signal :signal-y6 ;
      sl:timingSpeed 25 ;
      sl:timingLength 50 ;
      sl:timerSeconds 7.2 ;
      sl:advisorySpeed 20 ;
      sl:armDown false ;
      sl:riskAssessment "RA 13" ;
  .

  :layout
      a sl:Layout ;
      sl:planFile "plan.pdf" ;
      sl:planPage "2"^^<http://www.w3.org/2001/XMLSchema#integer> ;
      sl:planWidth "1800.0"^^<http://www.w3.org/2001/XMLSchema#decimal> ;
      sl:planX "-40.5"^^<http://www.w3.org/2001/XMLSchema#decimal> ;
      sl:planY "-200.0"^^<http://www.w3.org/2001/XMLSchema#decimal> ;
      rdfs:label "Yarran district" ;
      sl:formatVersion 1 ;
  .
');
INSERT INTO "attempt" VALUES(3,2,5,80,'The home signal at Yarran','Brookfield Rail Rule 4011 Station Limits, version 1.0 (2016); Station Limits good practice, edition 1; ARTC SDS 15 Trainstops, issue 1 revision 2 (2005); RailCorp guideline, Control of Trains Approaching Catch Points, Buffer Stops and Short Overlaps (2006); Railtrack GE/RT8018 Mechanical Trainstop Systems, issue one (2000)','2026-12-20T03:30:55+00:00',NULL,'format_version: 1
id: yarran-home
title: The home signal at Yarran
order: 90
summary: Y2 fails with a train waiting.
source: Written for these tests.
seed: 4011
steps:
- briefing: |-
    Down train 7K40 stands at Y2.
    Up train 010 stands at Y7.
  situation:
    assume: normal
    trains:
    - id: 7K40
      tracks: [WA]
      tripcock: ready
      length: 650
    - id: ''010''
      tracks: [EA]
- event: Y2 will not clear, and 010 is cancelled.
  changes:
    signals:
      Y2: failed
    trains:
    - id: 7K40
      tracks: [WO, WA]
      tripcock: ready
      length: 650
    gone: [''010'']
- radio: We are at a stand at Y2.
  speaker: Driver of 7K40
- decision: May we pass Y2 and run up to Y4?
  speaker: Driver of 7K40
  request:
    train: 7K40
    direction: down
    to: Y4
    pass: [Y2]
  expect: permitted
  lesson: No signal can give this movement.
  clauses: [rule-4011-4.1, rule-4011-4.2]
- read_back: The driver repeats the authority.
  request:
    train: 7K40
    direction: down
    to: Y4
    pass: [Y2]
  misheard:
    train: 7K14
    direction: up
    to: Y6
    speed: 40
    pass: [Y4]
  omits: [expect-trip]
  expect: wrong
- read_back: The driver tries again.
  request:
    train: 7K40
    direction: down
    to: Y4
    pass: [Y2]
  omits: [limit, speed]
  expect: wrong
- read_back: And again.
  request:
    train: 7K40
    direction: down
    to: Y4
    pass: [Y2]
  expect: right
- decision: May we run on into the section?
  situation:
    signals:
      Y2: failed
    tracks:
      MAIN: clear
    proved_clear:
      MAIN: 2
    trains:
    - id: 7K40
      tracks: [WA]
  request:
    train: 7K40
    direction: down
    to: EA
    via: [MAIN]
    pass: [Y2]
  expect: refused
layout: |
  @prefix sl: <urn:stationlimits:ontology#> .
  @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
  @prefix : <urn:example:yarran#> .

  :marri
      a sl:Station ;
      rdfs:label "Marri Café" ;
      sl:territory sl:DoubleLineCTC ;
  .

  :tuart
      a sl:Station ;
      rdfs:label "Tuart" ;
      sl:territory sl:TrainOrder ;
  .

  :yarran
      a sl:Station ;
      rdfs:label "Yarran" ;
      sl:territory sl:SingleLineCTC ;
      sl:rulePack "ge-rt8018" ;
      sl:rulePack "railcorp-approach" ;
      sl:rulePack "sds-15" ;
      sl:specifiedLimit :signal-y2 ;
      sl:specifiedLimit :signal-y7 ;
      sl:proofMinutes 20 ;
      sl:timedLowering false ;
      sl:underground false ;
      sl:interlockingSeconds 1.5 ;
      sl:londonUnderground false ;
      sl:mixedTraffic true ;
      sl:agreedProcedure sl:Dividing ;
      sl:agreedProcedure sl:EnteringFittedLine ;
      sl:agreedProcedure sl:EnteringService ;
      sl:agreedProcedure sl:IsolatingTrainstops ;
      sl:agreedProcedure sl:IsolatingTripcocks ;
      sl:agreedProcedure sl:Joining ;
      sl:agreedProcedure sl:Reversing ;
      sl:agreedProcedure sl:WorkingDuringFailures ;
  .

  :block-down
      a sl:Block ;
      rdfs:label "DOWN" ;
  .

  :block-down-approach
      a sl:Block ;
      rdfs:label "DOWN APPROACH" ;
  .

  :block-down-beyond
      a sl:Block ;
      rdfs:label "DOWN BEYOND" ;
  .

  :block-down-departure
      a sl:Block ;
      rdfs:label "DOWN DEPARTURE" ;
  .

  :block-east-approach
      a sl:Block ;
      rdfs:label "EAST APPROACH" ;
  .

  :block-east-end
      a sl:Block ;
      rdfs:label "EAST END" ;
  .

  :block-loop
      a sl:Block ;
      rdfs:label "LOOP" ;
      sl:chosen true ;
  .

  :block-main-line
      a sl:Block ;
      rdfs:label "MAIN LINE" ;
  .

  :block-tuart-approach
      a sl:Block ;
      rdfs:label "TUART APPROACH" ;
  .

  :block-tuart-yard
      a sl:Block ;
      rdfs:label "TUART YARD" ;
  .

  :block-up
      a sl:Block ;
      rdfs:label "UP" ;
  .

  :block-up-approach
      a sl:Block ;
      rdfs:label "UP APPROACH" ;
  .

  :block-up-beyond
      a sl:Block ;
      rdfs:label "UP BEYOND" ;
  .

  :block-west-approach
      a sl:Block ;
      rdfs:label "WEST APPROACH" ;
  .

  :block-west-end
      a sl:Block ;
      rdfs:label "WEST END" ;
  .

  :block-west-outer
      a sl:Block ;
      rdfs:label "WEST OUTER" ;
      sl:chosen false ;
  .

  :node-a
      a sl:Joint ;
      sl:x 140 ;
      sl:y 0 ;
  .

  :node-b1
      a sl:BufferStop ;
      rdfs:label "B1" ;
      sl:station :tuart ;
      sl:ratedSpeed 10 ;
      sl:spaceBehind 15 ;
      sl:riskAssessment "RA 15" ;
      sl:x 1100 ;
      sl:y 500 ;
  .

  :node-b2
      a sl:BufferStop ;
      rdfs:label "B2" ;
      sl:station :tuart ;
      sl:x 200 ;
      sl:y 400 ;
  .

  :node-b3
      a sl:BufferStop ;
      rdfs:label "B3" ;
      sl:station :tuart ;
      sl:x 600 ;
      sl:y 600 ;
  .

  :node-b4
      a sl:BufferStop ;
      rdfs:label "B4" ;
      sl:station :tuart ;
      sl:x 700 ;
      sl:y 400 ;
  .

  :node-b5
      a sl:BufferStop ;
      rdfs:label "B5" ;
      sl:station :tuart ;
      sl:x 900 ;
      sl:y 600 ;
  .

  :node-d1
      a sl:Joint ;
      sl:x 200 ;
      sl:y 900 ;
  .

  :node-d2
      a sl:Joint ;
      sl:x 600 ;
      sl:y 900 ;
  .

  :node-d3
      a sl:Joint ;
      sl:x 800 ;
      sl:y 900 ;
  .

  :node-de
      a sl:Boundary ;
      sl:x 1000 ;
      sl:y 900 ;
  .

  :node-dw
      a sl:Boundary ;
      sl:x 0 ;
      sl:y 900 ;
  .

  :node-e
      a sl:Joint ;
      sl:x 1260 ;
      sl:y 0 ;
  .

  :node-east
      a sl:Boundary ;
      sl:x 1440 ;
      sl:y 0 ;
  .

  :node-h
      a sl:Joint ;
      sl:x 300 ;
      sl:y 0 ;
  .

  :node-l1
      a sl:Joint ;
      sl:x 520 ;
      sl:y 120 ;
  .

  :node-l2
      a sl:Joint ;
      sl:x 700 ;
      sl:y 120 ;
  .

  :node-l3
      a sl:Joint ;
      sl:x 900 ;
      sl:y 120 ;
  .

  :node-m1
      a sl:Joint ;
      sl:x 520 ;
      sl:y 0 ;
  .

  :node-m2
      a sl:Joint ;
      sl:x 900 ;
      sl:y 0 ;
  .

  :node-m31a
      a sl:Points ;
      rdfs:label "M31A" ;
      sl:station :marri ;
      sl:toe :track-d1 ;
      sl:normalLeg :track-d2 ;
      sl:reverseLeg :track-xa ;
      sl:pairedWith :node-m31b ;
      sl:undecided sl:WhichNormalLeg ;
      sl:x 340 ;
      sl:y 900 ;
  .

  :node-m31b
      a sl:Points ;
      rdfs:label "M31B" ;
      sl:station :marri ;
      sl:toe :track-u1 ;
      sl:normalLeg :track-u2 ;
      sl:reverseLeg :track-xb ;
      sl:x 460 ;
      sl:y 1020 ;
  .

  :node-mill-road
      a sl:LevelCrossing ;
      rdfs:label "Mill Road" ;
      sl:station :yarran ;
      sl:x 1140 ;
      sl:y 0 ;
  .

  :node-t21
      a sl:Slip ;
      rdfs:label "T21" ;
      sl:station :tuart ;
      sl:lineA :track-t1 ;
      sl:lineA :track-t2 ;
      sl:lineB :track-t3 ;
      sl:lineB :track-t4 ;
      sl:slipA :track-t1 ;
      sl:slipA :track-t4 ;
      sl:slipB :track-t2 ;
      sl:slipB :track-t3 ;
      sl:x 500 ;
      sl:y 500 ;
  .

  :node-t22
      a sl:Catchpoints ;
      rdfs:label "T22" ;
      sl:station :tuart ;
      sl:approach :track-t8 ;
      sl:riskAssessment "RA 14" ;
      sl:x 400 ;
      sl:y 400 ;
  .

  :node-tf
      a sl:Joint ;
      sl:x 1000 ;
      sl:y 500 ;
  .

  :node-ts
      a sl:Joint ;
      sl:x 200 ;
      sl:y 500 ;
  .

  :node-tw
      a sl:Boundary ;
      sl:x 0 ;
      sl:y 500 ;
  .

  :node-tx
      a sl:Diamond ;
      rdfs:label "TX" ;
      sl:station :tuart ;
      sl:lineA :track-t2 ;
      sl:lineA :track-t5 ;
      sl:lineB :track-t6 ;
      sl:lineB :track-t7 ;
      sl:x 800 ;
      sl:y 500 ;
  .

  :node-u1
      a sl:Joint ;
      sl:x 200 ;
      sl:y 1020 ;
  .

  :node-u2
      a sl:Joint ;
      sl:x 600 ;
      sl:y 1020 ;
  .

  :node-ue
      a sl:Boundary ;
      sl:x 1000 ;
      sl:y 1020 ;
  .

  :node-uw
      a sl:Boundary ;
      sl:x 0 ;
      sl:y 1020 ;
  .

  :node-w
      a sl:Boundary ;
      sl:x 0 ;
      sl:y 0 ;
  .

  :node-x
      a sl:Joint ;
      sl:x 400 ;
      sl:y 960 ;
  .

  :node-y11
      a sl:Points ;
      rdfs:label "Y11" ;
      sl:station :yarran ;
      sl:toe :track-11a ;
      sl:normalLeg :track-11n ;
      sl:reverseLeg :track-11r ;
      sl:x 400 ;
      sl:y 0 ;
      sl:labelX 10 ;
      sl:labelY -24.5 ;
  .

  :node-y12
      a sl:Points ;
      rdfs:label "Y12" ;
      sl:station :yarran ;
      sl:toe :track-12a ;
      sl:normalLeg :track-12n ;
      sl:reverseLeg :track-12r ;
      sl:x 1020 ;
      sl:y 0 ;
  .

  :track-11a
      a sl:RunningLine ;
      rdfs:label "11A" ;
      sl:upEnd :node-h ;
      sl:downEnd :node-y11 ;
      sl:length 120 ;
      sl:block :block-west-end ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 80 ;
  .

  :track-11n
      a sl:RunningLine ;
      rdfs:label "11N" ;
      sl:upEnd :node-y11 ;
      sl:downEnd :node-m1 ;
      sl:length 90 ;
      sl:block :block-west-end ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 80 ;
  .

  :track-11r
      a sl:RunningLine ;
      rdfs:label "11R" ;
      sl:upEnd :node-y11 ;
      sl:downEnd :node-l1 ;
      sl:length 90 ;
      sl:block :block-west-end ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 40 ;
  .

  :track-12a
      a sl:RunningLine ;
      rdfs:label "12A" ;
      sl:upEnd :node-y12 ;
      sl:downEnd :node-mill-road ;
      sl:length 60 ;
      sl:block :block-east-end ;
      sl:traffic sl:BiDirectional ;
      sl:lineSpeed 80 ;
  .

  :track-12b
      a sl:RunningLine ;
      rdfs:label "12B" ;
      sl:upEnd :node-mill-road ;
      sl:downEnd :node-e ;
      sl:length 60 ;
      sl:block :block-east-end ;
      sl:traffic sl:BiDirectional ;
      sl:lineSpeed 80 ;
  .

  :track-12n
      a sl:RunningLine ;
      rdfs:label "12N" ;
      sl:upEnd :node-m2 ;
      sl:downEnd :node-y12 ;
      sl:length 90 ;
      sl:block :block-east-end ;
      sl:traffic sl:BiDirectional ;
      sl:lineSpeed 80 ;
  .

  :track-12r
      a sl:RunningLine ;
      rdfs:label "12R" ;
      sl:upEnd :node-l3 ;
      sl:downEnd :node-y12 ;
      sl:length 90 ;
      sl:block :block-east-end ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 40 ;
  .

  :track-d1
      a sl:RunningLine ;
      rdfs:label "D1" ;
      sl:upEnd :node-d1 ;
      sl:downEnd :node-m31a ;
      sl:length 300 ;
      sl:block :block-down ;
      sl:traffic sl:Down ;
  .

  :track-d2
      a sl:RunningLine ;
      rdfs:label "D2" ;
      sl:upEnd :node-m31a ;
      sl:downEnd :node-d2 ;
      sl:length 300 ;
      sl:block :block-down ;
      sl:traffic sl:Down ;
  .

  :track-d3
      a sl:RunningLine ;
      rdfs:label "D3" ;
      sl:upEnd :node-d2 ;
      sl:downEnd :node-d3 ;
      sl:length 300 ;
      sl:block :block-down-departure ;
      sl:traffic sl:Down ;
  .

  :track-d4
      a sl:RunningLine ;
      rdfs:label "D4" ;
      sl:upEnd :node-d3 ;
      sl:downEnd :node-de ;
      sl:length 300 ;
      sl:block :block-down-beyond ;
      sl:traffic sl:Down ;
  .

  :track-da
      a sl:RunningLine ;
      rdfs:label "DA" ;
      sl:upEnd :node-dw ;
      sl:downEnd :node-d1 ;
      sl:length 300 ;
      sl:block :block-down-approach ;
      sl:traffic sl:Down ;
  .

  :track-ea
      a sl:RunningLine ;
      rdfs:label "EA" ;
      sl:upEnd :node-e ;
      sl:downEnd :node-east ;
      sl:length 2000 ;
      sl:block :block-east-approach ;
      sl:traffic sl:BiDirectional ;
      sl:lineSpeed 80 ;
  .

  :track-loop-a
      a sl:RunningLine ;
      rdfs:label "LOOP A" ;
      sl:upEnd :node-l1 ;
      sl:downEnd :node-l2 ;
      sl:length 700 ;
      sl:block :block-loop ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 40 ;
      sl:designation sl:FreightLine ;
  .

  :track-loop-b
      a sl:RunningLine ;
      rdfs:label "LOOP B" ;
      sl:upEnd :node-l2 ;
      sl:downEnd :node-l3 ;
      sl:length 150 ;
      sl:block :block-loop ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0 ;
      sl:lineSpeed 40 ;
      sl:designation sl:UndesignatedLine ;
  .

  :track-main
      a sl:RunningLine ;
      rdfs:label "MAIN" ;
      sl:station :yarran ;
      sl:upEnd :node-m1 ;
      sl:downEnd :node-m2 ;
      sl:length 850.5 ;
      sl:block :block-main-line ;
      sl:traffic sl:BiDirectional ;
      sl:gradient 0.5 ;
      sl:lineSpeed 80 ;
      sl:gauge 1435 ;
      sl:gauge 1600 ;
      sl:electrification "1500 V DC" ;
      sl:trackCircuit "YMT" ;
      sl:platform true ;
      <http://purl.org/dc/terms/identifier> "tr7" ;
      rdfs:comment "Relaid in concrete."@en ;
  .

  :track-t1
      a sl:Siding ;
      rdfs:label "T1" ;
      sl:upEnd :node-ts ;
      sl:downEnd :node-t21 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t2
      a sl:Siding ;
      rdfs:label "T2" ;
      sl:upEnd :node-t21 ;
      sl:downEnd :node-tx ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t3
      a sl:Siding ;
      rdfs:label "T3" ;
      sl:upEnd :node-t22 ;
      sl:downEnd :node-t21 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t4
      a sl:Siding ;
      rdfs:label "T4" ;
      sl:upEnd :node-t21 ;
      sl:downEnd :node-b3 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t5
      a sl:Siding ;
      rdfs:label "T5" ;
      sl:upEnd :node-tx ;
      sl:downEnd :node-tf ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t6
      a sl:Siding ;
      rdfs:label "T6" ;
      sl:upEnd :node-b4 ;
      sl:downEnd :node-tx ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t7
      a sl:Siding ;
      rdfs:label "T7" ;
      sl:upEnd :node-tx ;
      sl:downEnd :node-b5 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t8
      a sl:Siding ;
      rdfs:label "T8" ;
      sl:upEnd :node-b2 ;
      sl:downEnd :node-t22 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-t9
      a sl:Siding ;
      rdfs:label "T9" ;
      sl:upEnd :node-tf ;
      sl:downEnd :node-b1 ;
      sl:length 100 ;
      sl:block :block-tuart-yard ;
      sl:traffic sl:BiDirectional ;
  .

  :track-ta
      a sl:RunningLine ;
      rdfs:label "TA" ;
      sl:upEnd :node-tw ;
      sl:downEnd :node-ts ;
      sl:length 2000 ;
      sl:block :block-tuart-approach ;
      sl:traffic sl:BiDirectional ;
  .

  :track-u1
      a sl:RunningLine ;
      rdfs:label "U1" ;
      sl:upEnd :node-m31b ;
      sl:downEnd :node-u2 ;
      sl:length 300 ;
      sl:block :block-up ;
      sl:traffic sl:Up ;
  .

  :track-u2
      a sl:RunningLine ;
      rdfs:label "U2" ;
      sl:upEnd :node-u1 ;
      sl:downEnd :node-m31b ;
      sl:length 300 ;
      sl:block :block-up ;
      sl:traffic sl:Up ;
  .

  :track-u3
      a sl:RunningLine ;
      rdfs:label "U3" ;
      sl:upEnd :node-uw ;
      sl:downEnd :node-u1 ;
      sl:length 300 ;
      sl:block :block-up-beyond ;
      sl:traffic sl:Up ;
  .

  :track-ua
      a sl:RunningLine ;
      rdfs:label "UA" ;
      sl:upEnd :node-u2 ;
      sl:downEnd :node-ue ;
      sl:length 300 ;
      sl:block :block-up-approach ;
      sl:traffic sl:Up ;
  .

  :track-wa
      a sl:RunningLine ;
      rdfs:label "WA" ;
      sl:upEnd :node-a ;
      sl:downEnd :node-h ;
      sl:length 1200 ;
      sl:block :block-west-approach ;
      sl:traffic sl:BiDirectional ;
      sl:gradient -1.25 ;
      sl:lineSpeed 80 ;
      sl:designation sl:SuburbanPassengerLine ;
  .

  :track-wo
      a sl:RunningLine ;
      rdfs:label "WO" ;
      sl:upEnd :node-w ;
      sl:downEnd :node-a ;
      sl:length 1500 ;
      sl:block :block-west-outer ;
      sl:traffic sl:BiDirectional ;
      sl:lineSpeed 80 ;
      sl:designation sl:OuterAreaLine ;
  .

  :track-xa
      a sl:RunningLine ;
      rdfs:label "XA" ;
      sl:upEnd :node-m31a ;
      sl:downEnd :node-x ;
      sl:length 40 ;
      sl:block :block-down ;
      sl:traffic sl:BiDirectional ;
      sl:undecided sl:WhetherTrackworkIsRight ;
  .

  :track-xb
      a sl:RunningLine ;
      rdfs:label "XB" ;
      sl:upEnd :node-x ;
      sl:downEnd :node-m31b ;
      sl:length 40 ;
      sl:block :block-up ;
      sl:traffic sl:BiDirectional ;
  .

  :sign-tw
      a sl:StationLimitsSign ;
      rdfs:label "TW" ;
      sl:station :tuart ;
      sl:at :node-ts ;
      sl:approach :track-ta ;
  .

  :signal-10-2
      a sl:AutomaticSignal ;
      rdfs:label "10.2" ;
      sl:at :node-a ;
      sl:approach :track-wo ;
      sl:conditional sl:NeverConditional ;
  .

  :signal-20-4
      a sl:AutomaticSignal ;
      rdfs:label "20.4" ;
      sl:at :node-d3 ;
      sl:approach :track-d3 ;
      sl:undecided sl:WhichSignalKind ;
      sl:undecided sl:WhichWayItFaces ;
  .

  :signal-m2
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "M2" ;
      sl:station :marri ;
      sl:at :node-d1 ;
      sl:approach :track-da ;
  .

  :signal-m3
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "M3" ;
      sl:station :marri ;
      sl:at :node-u2 ;
      sl:approach :track-ua ;
  .

  :signal-m33
      a sl:ShuntSetBackSignal ;
      rdfs:label "M33" ;
      sl:station :marri ;
      sl:at :node-d3 ;
      sl:approach :track-d4 ;
  .

  :signal-m4
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "M4" ;
      sl:station :marri ;
      sl:at :node-d2 ;
      sl:approach :track-d2 ;
  .

  :signal-m5
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "M5" ;
      sl:station :marri ;
      sl:at :node-u1 ;
      sl:approach :track-u2 ;
  .

  :signal-t23
      a sl:ShuntSignal ;
      rdfs:label "T23" ;
      sl:station :tuart ;
      sl:at :node-t22 ;
      sl:approach :track-t8 ;
  .

  :signal-y2
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y2" ;
      sl:station :yarran ;
      sl:at :node-h ;
      sl:approach :track-wa ;
      sl:overlap 200 ;
      sl:conditional sl:ConditionalWhenNeeded ;
      sl:tester true ;
      sl:timingLength 150 ;
      sl:timerSeconds 18 ;
      sl:attainableSpeed 70 ;
      sl:riskAssessment "RA 12" ;
  .

  :signal-y3
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y3" ;
      sl:station :yarran ;
      sl:at :node-m1 ;
      sl:approach :track-main ;
  .

  :signal-y4
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y4" ;
      sl:station :yarran ;
      sl:at :node-m2 ;
      sl:approach :track-main ;
      sl:conditional sl:AlwaysConditional ;
      sl:timingLength 100 ;
      sl:timerSeconds 12 ;
  .

  :signal-y5
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y5" ;
      sl:station :yarran ;
      sl:at :node-l1 ;
      sl:approach :track-loop-a ;
  .

  :signal-y6
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y6" ;
      sl:station :yarran ;
      sl:at :node-l3 ;
      sl:approach :track-loop-b ;
  .

  :signal-y7
      a sl:ControlledAbsoluteSignal ;
      rdfs:label "Y7" ;
      sl:station :yarran ;
      sl:at :node-e ;
      sl:approach :track-ea ;
  .

  :trainstop-fixed
      a sl:FixedTrainstop ;
      rdfs:label "FIXED" ;
      sl:station :tuart ;
      sl:at :node-tf ;
      sl:approach :track-t5 ;
  .

  :trainstop-y2
      a sl:SignalTrainstop ;
      rdfs:label "Y2" ;
      sl:station :yarran ;
      sl:at :node-h ;
      sl:approach :track-wa ;
      sl:signal :signal-y2 ;
      sl:timedLowering false ;
      sl:electroPneumatic true ;
  .

  :trainstop-y6-it
      a sl:IntermediateTrainstop ;
      rdfs:label "Y6 IT" ;
      sl:station :yarran ;
      sl:at :node-l2 ;
      sl:approach :track-loop-a ;
      sl:signal :signal-y6 ;
      sl:timingSpeed 25 ;
      sl:timingLength 50 ;
      sl:timerSeconds 7.2 ;
      sl:advisorySpeed 20 ;
      sl:armDown false ;
      sl:riskAssessment "RA 13" ;
  .

  :layout
      a sl:Layout ;
      sl:planFile "plan.pdf" ;
      sl:planPage "2"^^<http://www.w3.org/2001/XMLSchema#integer> ;
      sl:planWidth "1800.0"^^<http://www.w3.org/2001/XMLSchema#decimal> ;
      sl:planX "-40.5"^^<http://www.w3.org/2001/XMLSchema#decimal> ;
      sl:planY "-200.0"^^<http://www.w3.org/2001/XMLSchema#decimal> ;
      rdfs:label "Yarran district" ;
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
INSERT INTO "note" VALUES(1,1,NULL,'2026-12-20T03:30:54+00:00','Assessor','A calm manner.',NULL,NULL);
INSERT INTO "note" VALUES(2,1,3,'2026-12-20T03:30:55+00:00','Assessor','Well checked.',NULL,NULL);
INSERT INTO "note" VALUES(3,1,5,'2026-12-20T03:30:55+00:00','Assessor','The radio was unreadable.',3,0);
INSERT INTO "note" VALUES(4,2,NULL,'2026-12-20T03:30:55+00:00','Station Limits','Called away.',NULL,NULL);
INSERT INTO "note" VALUES(5,3,NULL,'2026-12-20T03:30:55+00:00','Station Limits','The attempt was left unfinished, and resumed at this time.',NULL,NULL);
CREATE TABLE trainee (
	id INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT, 
	name TEXT NOT NULL, 
	class_name TEXT NOT NULL
);
INSERT INTO "trainee" VALUES(1,'Trainee 1','Class of March');
INSERT INTO "trainee" VALUES(2,'Trainee 2','');
CREATE TABLE training_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT training_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "training_version" VALUES('0001');
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('trainee',2);
INSERT INTO "sqlite_sequence" VALUES('attempt',3);
COMMIT;
