BEGIN TRANSACTION;
CREATE TABLE "auctions_aircraft" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "registration" varchar(16) NOT NULL, "turnaround_minutes" smallint unsigned NOT NULL CHECK ("turnaround_minutes" >= 0), "grounded" bool NOT NULL, "joined_at" datetime NOT NULL, "retired_at" datetime NULL, "operator_id" bigint NOT NULL REFERENCES "auctions_operator" ("id") DEFERRABLE INITIALLY DEFERRED, "base_id" bigint NULL REFERENCES "auctions_vertiport" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "auctions_aircraft" VALUES(1,'A1',5,0,'2026-06-01 15:00:00',NULL,1,1);
INSERT INTO "auctions_aircraft" VALUES(2,'A2',5,0,'2026-06-01 15:00:00',NULL,1,1);
INSERT INTO "auctions_aircraft" VALUES(3,'B1',5,0,'2026-06-01 15:00:00',NULL,2,1);
INSERT INTO "auctions_aircraft" VALUES(4,'B2',5,0,'2026-06-01 15:00:00',NULL,2,1);
CREATE TABLE "auctions_apitoken" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(80) NOT NULL, "digest" varchar(64) NOT NULL UNIQUE, "created_at" datetime NOT NULL, "expires_at" datetime NOT NULL, "revoked_at" datetime NULL, "user_id" bigint NOT NULL REFERENCES "auctions_user" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "auctions_apitoken" VALUES(1,'Dispatch – Zürich','0957a0b8d1abb08f16d0b17d7949dc7bb7f9293a1d1834f1e1c2e4103b7dcc25','2026-06-01 15:00:00','2026-08-30 15:00:00',NULL,1);
CREATE TABLE "auctions_batch" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "number" smallint unsigned NOT NULL CHECK ("number" >= 0), "operators" text NOT NULL CHECK ((JSON_VALID("operators") OR "operators" IS NULL)), "leased_until" datetime NULL, "solves_done" integer unsigned NOT NULL CHECK ("solves_done" >= 0), "finished" bool NOT NULL, "allocation" text NULL CHECK ((JSON_VALID("allocation") OR "allocation" IS NULL)), "counterfactuals" text NOT NULL CHECK ((JSON_VALID("counterfactuals") OR "counterfactuals" IS NULL)), "round_id" bigint NOT NULL REFERENCES "auctions_round" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "batch_number" UNIQUE ("round_id", "number"));
CREATE TABLE "auctions_capacityrule" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "arrivals" integer unsigned NULL CHECK ("arrivals" >= 0), "departures" integer unsigned NULL CHECK ("departures" >= 0), "stands" integer unsigned NULL CHECK ("stands" >= 0), "traffic" integer unsigned NULL CHECK ("traffic" >= 0), "daily_from" time NULL, "daily_until" time NULL, "starts_at" datetime NULL, "ends_at" datetime NULL, "reason" varchar(120) NOT NULL, "sector_id" bigint NULL REFERENCES "auctions_sector" ("id") DEFERRABLE INITIALLY DEFERRED, "vertiport_id" bigint NULL REFERENCES "auctions_vertiport" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "rule_place" CHECK ((("sector_id" IS NULL AND "traffic" IS NULL AND "vertiport_id" IS NOT NULL AND NOT ("arrivals" IS NULL AND "departures" IS NULL AND "stands" IS NULL)) OR ("arrivals" IS NULL AND "departures" IS NULL AND "sector_id" IS NOT NULL AND "stands" IS NULL AND "traffic" IS NOT NULL AND "vertiport_id" IS NULL))), CONSTRAINT "rule_time" CHECK ((("daily_from" IS NOT NULL AND "daily_until" IS NOT NULL AND "ends_at" IS NULL AND "starts_at" IS NULL) OR ("daily_from" IS NULL AND "daily_until" IS NULL AND "ends_at" IS NOT NULL AND "starts_at" IS NOT NULL))), CONSTRAINT "rule_ends_later" CHECK (("ends_at" IS NULL OR "ends_at" > ("starts_at"))));
INSERT INTO "auctions_capacityrule" VALUES(1,0,0,NULL,NULL,NULL,NULL,'2026-06-01 15:35:00','2026-06-01 15:40:00','Fog',NULL,2);
CREATE TABLE "auctions_change" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "made_at" datetime NOT NULL, "action" varchar(40) NOT NULL, "subject" text NOT NULL, "before" text NOT NULL CHECK ((JSON_VALID("before") OR "before" IS NULL)), "after" text NOT NULL CHECK ((JSON_VALID("after") OR "after" IS NULL)), "actor_id" bigint NULL REFERENCES "auctions_user" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "auctions_change" VALUES(1,'2026-06-01 15:00:00','market changed','Vertiport Exchange','{"time_zone": "UTC", "horizon_slots": 24}','{"time_zone": "America/Los_Angeles", "horizon_slots": 12}',NULL);
INSERT INTO "auctions_change" VALUES(2,'2026-06-01 15:00:00','vertiport added','Pier','{}','{"name": "Pier", "latitude": 37.79, "longitude": -122.39, "arrivals": 4, "departures": 4, "stands": 6, "code": "PIER"}',NULL);
INSERT INTO "auctions_change" VALUES(3,'2026-06-01 15:00:00','vertiport added','Quay','{}','{"name": "Quay", "latitude": 37.8, "longitude": -122.27, "arrivals": 1, "departures": 1, "stands": 2, "code": "QUAY"}',NULL);
INSERT INTO "auctions_change" VALUES(4,'2026-06-01 15:00:00','vertiport added','Roof','{}','{"name": "Roof", "latitude": 37.62, "longitude": -122.39, "arrivals": 2, "departures": 2, "stands": 2, "code": "ROOF"}',NULL);
INSERT INTO "auctions_change" VALUES(5,'2026-06-01 15:00:00','sector added','Narrows','{}','{"name": "Narrows", "latitude": 37.81, "longitude": -122.33, "traffic": 1, "code": "NARROWS"}',NULL);
INSERT INTO "auctions_change" VALUES(6,'2026-06-01 15:00:00','operator added','Alto','{}','{"name": "Alto", "code": "ALTO"}',NULL);
INSERT INTO "auctions_change" VALUES(7,'2026-06-01 15:00:00','operator added','Breeze','{}','{"name": "Breeze", "code": "BREEZE"}',NULL);
INSERT INTO "auctions_change" VALUES(8,'2026-06-01 15:00:00','user added','owner','{}','{"username": "owner", "role": "operator", "operator": "Alto", "email": "owner@example.org"}',NULL);
INSERT INTO "auctions_change" VALUES(9,'2026-06-01 15:00:00','password set','owner','{}','{}',NULL);
INSERT INTO "auctions_change" VALUES(10,'2026-06-01 15:00:00','user added','teammate','{}','{"username": "teammate", "role": "operator", "operator": "Alto", "email": "teammate@example.org"}',NULL);
INSERT INTO "auctions_change" VALUES(11,'2026-06-01 15:00:00','password set','teammate','{}','{}',NULL);
INSERT INTO "auctions_change" VALUES(12,'2026-06-01 15:00:00','user added','rival','{}','{"username": "rival", "role": "operator", "operator": "Breeze", "email": "rival@example.org"}',NULL);
INSERT INTO "auctions_change" VALUES(13,'2026-06-01 15:00:00','password set','rival','{}','{}',NULL);
INSERT INTO "auctions_change" VALUES(14,'2026-06-01 15:00:00','user added','regulator','{}','{"username": "regulator", "role": "regulator", "operator": null, "email": "regulator@example.org"}',NULL);
INSERT INTO "auctions_change" VALUES(15,'2026-06-01 15:00:00','password set','regulator','{}','{}',NULL);
INSERT INTO "auctions_change" VALUES(16,'2026-06-01 15:00:00','user added','administrator','{}','{"username": "administrator", "role": "administrator", "operator": null, "email": "administrator@example.org"}',NULL);
INSERT INTO "auctions_change" VALUES(17,'2026-06-01 15:00:00','password set','administrator','{}','{}',NULL);
INSERT INTO "auctions_change" VALUES(18,'2026-06-01 15:00:00','aircraft added','A1','{}','{"operator": "Alto", "registration": "A1", "base": "Pier", "turnaround_minutes": 5}',NULL);
INSERT INTO "auctions_change" VALUES(19,'2026-06-01 15:00:00','aircraft added','A2','{}','{"operator": "Alto", "registration": "A2", "base": "Pier", "turnaround_minutes": 5}',NULL);
INSERT INTO "auctions_change" VALUES(20,'2026-06-01 15:00:00','aircraft added','B1','{}','{"operator": "Breeze", "registration": "B1", "base": "Pier", "turnaround_minutes": 5}',NULL);
INSERT INTO "auctions_change" VALUES(21,'2026-06-01 15:00:00','aircraft added','B2','{}','{"operator": "Breeze", "registration": "B2", "base": "Pier", "turnaround_minutes": 5}',NULL);
INSERT INTO "auctions_change" VALUES(22,'2026-06-01 15:00:00','rolling limit added','Noise','{}','{"name": "Noise", "window_minutes": 15, "maximum": 5}',5);
INSERT INTO "auctions_change" VALUES(23,'2026-06-01 15:00:00','rolling limit changed','Noise','{"vertiports": []}','{"vertiports": ["Pier", "Roof"]}',5);
INSERT INTO "auctions_change" VALUES(24,'2026-06-01 15:00:00','token created','Token 1','{}','{"expires_at": "2026-08-30T15:00:00Z"}',1);
INSERT INTO "auctions_change" VALUES(25,'2026-06-01 15:00:00','round opened','Round 1','{}','{"status": "open", "closes_at": "2026-06-01T15:05:00Z"}',NULL);
INSERT INTO "auctions_change" VALUES(26,'2026-06-01 15:00:00','menu filed','Round 1','{}','{"receipt": "8c216061082b13aac61965ace36124545ec8836dbbbac52434a09e7da48b1262"}',1);
INSERT INTO "auctions_change" VALUES(27,'2026-06-01 15:00:00','menu filed','Round 1','{"receipt": "8c216061082b13aac61965ace36124545ec8836dbbbac52434a09e7da48b1262"}','{"receipt": "cd7da41e2728baaf461ab0acef38146e3147f2c536085a4f8599c32ad10daef0"}',2);
INSERT INTO "auctions_change" VALUES(28,'2026-06-01 15:00:00','menu filed','Round 1','{}','{"receipt": "d61ff5e0f8df2c62b58f0924d996f6cbd520cde7dd0139e515f1b70a92ad57d2"}',3);
INSERT INTO "auctions_change" VALUES(29,'2026-06-01 15:00:00','menu filed','Round 1','{}','{"receipt": "85d039c0ee393d36eebbf25f6ae7be9c1c5b475977516ec46ada8c07cbdb413e"}',3);
INSERT INTO "auctions_change" VALUES(30,'2026-06-01 15:00:00','menu filed','Round 1','{}','{"receipt": "13cc6323326c8f2efe92cde0b8ea393633d795cf02acdc95f50a465a2d766c02"}',1);
INSERT INTO "auctions_change" VALUES(31,'2026-06-01 15:00:00','menu withdrawn','Round 1','{"receipt": "13cc6323326c8f2efe92cde0b8ea393633d795cf02acdc95f50a465a2d766c02"}','{"receipt": "d718beb3cb7afa4b5020ea417f6650604b50f4b011f4a273e498b0caba4f1ccf"}',1);
INSERT INTO "auctions_change" VALUES(32,'2026-06-01 15:00:00','round closed','Round 1','{"status": "open"}','{"status": "closed", "deadline": "2026-06-01T15:02:00Z"}',NULL);
INSERT INTO "auctions_change" VALUES(33,'2026-06-01 15:00:00','round clearing','Round 1','{"status": "closed"}','{"status": "clearing"}',NULL);
INSERT INTO "auctions_change" VALUES(34,'2026-06-01 15:00:00','round cleared','Round 1','{"status": "clearing"}','{"status": "cleared", "unproven": false, "digest": "362718bdcc8a02ccb7a865a06b715220e2d7e70f8414da562c660f26a6ae27f2"}',NULL);
INSERT INTO "auctions_change" VALUES(35,'2026-06-01 15:00:00','capacity rule added','Quay: Fog','{}','{"vertiport": "Quay", "arrivals": 0, "departures": 0, "reason": "Fog", "starts_at": "2026-06-01T15:35:00Z", "ends_at": "2026-06-01T15:40:00Z"}',5);
INSERT INTO "auctions_change" VALUES(36,'2026-06-01 15:00:00','disruption','Capacity was changed at Quay: Fog','{}','{"cancelled": ["A1 (reservation 1)"], "policy": "efficiency"}',5);
INSERT INTO "auctions_change" VALUES(37,'2026-06-01 15:05:00','round opened','Round 2','{}','{"status": "open", "closes_at": "2026-06-01T15:10:00Z"}',NULL);
INSERT INTO "auctions_change" VALUES(38,'2026-06-01 15:05:00','menu filed','Round 2','{}','{"receipt": "bbe84d970e13676e7a1b30bc43fd5eb1318d162312956bb456bb4c14d398cf1b"}',1);
INSERT INTO "auctions_change" VALUES(39,'2026-06-01 15:05:00','menu filed','Round 2','{}','{"receipt": "edffbd0d40083e4fc1a5db28856b75c3435fb29de475b39956e058509b73f5d1"}',3);
INSERT INTO "auctions_change" VALUES(40,'2026-06-01 15:05:00','menu filed','Round 2','{}','{"receipt": "43f5909dbaa2053b40f5e8fd40e1d0952803ccb1c2a50c77428a6896f73373f2"}',1);
INSERT INTO "auctions_change" VALUES(41,'2026-06-01 15:05:00','round closed','Round 2','{"status": "open"}','{"status": "closed", "deadline": "2026-06-01T15:07:00Z"}',NULL);
INSERT INTO "auctions_change" VALUES(42,'2026-06-01 15:05:00','round clearing','Round 2','{"status": "closed"}','{"status": "clearing"}',NULL);
INSERT INTO "auctions_change" VALUES(43,'2026-06-01 15:05:00','round cleared','Round 2','{"status": "clearing"}','{"status": "cleared", "unproven": false, "digest": "25c8209bf4a69ef72b19414f24db733e3d4f6280b5fe2c2e8fe49525b75cd8fc"}',NULL);
INSERT INTO "auctions_change" VALUES(44,'2026-06-01 15:05:00','disruption','A1''s flight was given back','{}','{"cancelled": ["A1 (reservation 4)"]}',1);
INSERT INTO "auctions_change" VALUES(45,'2026-06-01 15:05:00','priority flight placed','A2','{}','{"purpose": "Medical", "legs": [{"destination": "ROOF", "departs_at": "2026-06-01T16:00:00+00:00", "arrives_at": "2026-06-01T16:05:00+00:00", "crossings": []}]}',5);
INSERT INTO "auctions_change" VALUES(46,'2026-06-01 15:05:00','round imported','Round 3','{"status": "closed"}','{"status": "closed", "deadline": "2026-06-01T16:05:00Z"}',5);
INSERT INTO "auctions_change" VALUES(47,'2026-06-01 15:05:00','round clearing','Round 3','{"status": "closed"}','{"status": "clearing"}',NULL);
INSERT INTO "auctions_change" VALUES(48,'2026-06-01 15:05:00','round cleared','Round 3','{"status": "clearing"}','{"status": "cleared", "unproven": false, "digest": "cac22413cc7a59f7747c0c1d6fa2e62bb5d93f1f98248e0e2c297d9f40f15315"}',NULL);
INSERT INTO "auctions_change" VALUES(49,'2026-06-01 15:10:00','round opened','Round 4','{}','{"status": "open", "closes_at": "2026-06-01T15:15:00Z"}',NULL);
INSERT INTO "auctions_change" VALUES(50,'2026-06-01 15:10:00','menu filed','Round 4','{}','{"receipt": "3e577a49232d26ae20bfdde3a7b440d29bce677c96d1cdff7fcf3042e6f7a651"}',1);
CREATE TABLE "auctions_disruption" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "happened_at" datetime NOT NULL, "cause" text NOT NULL, "policy" varchar(16) NOT NULL, "seed" bigint NULL, "actor_id" bigint NULL REFERENCES "auctions_user" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "auctions_disruption" VALUES(1,'2026-06-01 15:00:00','Capacity was changed at Quay: Fog','efficiency',NULL,5);
INSERT INTO "auctions_disruption" VALUES(2,'2026-06-01 15:05:00','A1''s flight was given back','',NULL,1);
CREATE TABLE "auctions_flight" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "begins_at" datetime NOT NULL, "arrives_at" datetime NOT NULL, "stand_until" datetime NULL, "crossings" text NOT NULL CHECK ((JSON_VALID("crossings") OR "crossings" IS NULL)), "cancelled_at" datetime NULL, "cancel_reason" text NOT NULL, "aircraft_id" bigint NOT NULL REFERENCES "auctions_aircraft" ("id") DEFERRABLE INITIALLY DEFERRED, "disruption_id" bigint NULL REFERENCES "auctions_disruption" ("id") DEFERRABLE INITIALLY DEFERRED, "reservation_id" bigint NOT NULL REFERENCES "auctions_reservation" ("id") DEFERRABLE INITIALLY DEFERRED, "destination_id" bigint NULL REFERENCES "auctions_vertiport" ("id") DEFERRABLE INITIALLY DEFERRED, "diverted_from_id" bigint NULL REFERENCES "auctions_vertiport" ("id") DEFERRABLE INITIALLY DEFERRED, "origin_id" bigint NULL REFERENCES "auctions_vertiport" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "flight_lands_after_leaving" CHECK ("arrives_at" >= ("begins_at")), CONSTRAINT "flight_cancelled_before_leaving" CHECK (("cancelled_at" IS NULL OR "cancelled_at" < ("begins_at"))));
INSERT INTO "auctions_flight" VALUES(1,'2026-06-01 15:30:00','2026-06-01 15:35:00','2026-06-01 16:10:00','[]','2026-06-01 15:00:00','Quay is closed to landings at 08:35.',1,1,1,2,NULL,1);
INSERT INTO "auctions_flight" VALUES(2,'2026-06-01 15:20:00','2026-06-01 15:30:00','2026-06-01 16:10:00','[{"sector": "NARROWS", "enters_at": "2026-06-01T15:20:00+00:00", "leaves_at": "2026-06-01T15:25:00+00:00"}]',NULL,'',4,NULL,2,3,NULL,1);
INSERT INTO "auctions_flight" VALUES(3,'2026-06-01 15:40:00','2026-06-01 15:45:00','2026-06-01 16:10:00','[]',NULL,'',4,NULL,2,1,NULL,3);
INSERT INTO "auctions_flight" VALUES(4,'2026-06-01 15:50:00','2026-06-01 15:55:00','2026-06-01 16:15:00','[]',NULL,'',3,NULL,3,2,NULL,1);
INSERT INTO "auctions_flight" VALUES(5,'2026-06-01 15:30:00','2026-06-01 15:35:00','2026-06-01 16:15:00','[]','2026-06-01 15:05:00','It was given back.',1,2,4,NULL,NULL,1);
INSERT INTO "auctions_flight" VALUES(6,'2026-06-01 16:00:00','2026-06-01 16:05:00',NULL,'[]',NULL,'',2,NULL,5,3,NULL,1);
CREATE TABLE "auctions_heartbeat" ("process" varchar(32) NOT NULL PRIMARY KEY, "seen_at" datetime NOT NULL);
CREATE TABLE "auctions_idempotentrequest" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "key" varchar(128) NOT NULL, "fingerprint" varchar(64) NOT NULL, "status_code" smallint unsigned NULL CHECK ("status_code" >= 0), "body" text NOT NULL, "created_at" datetime NOT NULL, "leased_until" datetime NULL, "applied" bool NOT NULL, "user_id" bigint NOT NULL REFERENCES "auctions_user" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "idempotency_key" UNIQUE ("user_id", "key"));
CREATE TABLE "auctions_ledgerentry" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "kind" varchar(8) NOT NULL, "amount" decimal NOT NULL, "won_bids" decimal NULL, "entered_at" datetime NOT NULL, "operator_id" bigint NOT NULL REFERENCES "auctions_operator" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NOT NULL REFERENCES "auctions_round" ("id") DEFERRABLE INITIALLY DEFERRED, "reservation_id" bigint NULL UNIQUE REFERENCES "auctions_reservation" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "charge_or_refund" CHECK ((("kind" = 'charge' AND "reservation_id" IS NULL AND "won_bids" IS NOT NULL) OR ("amount" < '0' AND "kind" = 'refund' AND "reservation_id" IS NOT NULL AND "won_bids" IS NULL))));
INSERT INTO "auctions_ledgerentry" VALUES(1,'charge',70.15,120.55,'2026-06-01 15:00:00',1,1,NULL);
INSERT INTO "auctions_ledgerentry" VALUES(2,'charge',0,45.1,'2026-06-01 15:00:00',2,1,NULL);
INSERT INTO "auctions_ledgerentry" VALUES(3,'refund',-70.15,NULL,'2026-06-01 15:00:00',1,1,1);
INSERT INTO "auctions_ledgerentry" VALUES(4,'charge',0,30,'2026-06-01 15:05:00',1,2,NULL);
INSERT INTO "auctions_ledgerentry" VALUES(5,'charge',60,80.01,'2026-06-01 15:05:00',2,2,NULL);
CREATE TABLE "auctions_market" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(80) NOT NULL, "time_zone" varchar(64) NOT NULL, "currency" varchar(3) NOT NULL, "slot_minutes" smallint unsigned NOT NULL CHECK ("slot_minutes" >= 0), "horizon_slots" smallint unsigned NOT NULL CHECK ("horizon_slots" >= 0), "cadence_slots" smallint unsigned NOT NULL CHECK ("cadence_slots" >= 0), "clearing_seconds" integer unsigned NOT NULL CHECK ("clearing_seconds" >= 0), "notice_minutes" smallint unsigned NOT NULL CHECK ("notice_minutes" >= 0), "cruise_speed" smallint unsigned NOT NULL CHECK ("cruise_speed" >= 0), "pricing" varchar(16) NOT NULL, "congestion_weight" decimal NOT NULL, "weighting" varchar(16) NOT NULL, "policy" varchar(16) NOT NULL, "paused" bool NOT NULL, "revision" bigint unsigned NOT NULL CHECK ("revision" >= 0), CONSTRAINT "one_market" CHECK ("id" = 1), CONSTRAINT "market_congestion_weight" CHECK ("congestion_weight" >= '0'));
INSERT INTO "auctions_market" VALUES(1,'Vertiport Exchange','America/Los_Angeles','USD',5,12,1,120,5,200,'pseudo-bid',0,'equal','efficiency',1,9);
CREATE TABLE "auctions_menu" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "version" integer unsigned NOT NULL CHECK ("version" >= 0), "latest" bool NOT NULL, "withdrawn" bool NOT NULL, "stay_value" decimal NOT NULL, "size" integer unsigned NOT NULL CHECK ("size" >= 0), "salt" varchar(32) NOT NULL, "receipt" varchar(64) NOT NULL UNIQUE, "filed_at" datetime NOT NULL, "note" text NOT NULL, "aircraft_id" bigint NOT NULL REFERENCES "auctions_aircraft" ("id") DEFERRABLE INITIALLY DEFERRED, "filed_by_id" bigint NULL REFERENCES "auctions_user" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NOT NULL REFERENCES "auctions_round" ("id") DEFERRABLE INITIALLY DEFERRED, "origin_id" bigint NULL REFERENCES "auctions_vertiport" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "menu_version" UNIQUE ("round_id", "aircraft_id", "version"), CONSTRAINT "menu_stay_value" CHECK ("stay_value" BETWEEN '0' AND '10000000'));
INSERT INTO "auctions_menu" VALUES(1,1,0,0,0,1,'4bbc51a5e78c2e1c55d01e0ad8ac11fe','8c216061082b13aac61965ace36124545ec8836dbbbac52434a09e7da48b1262','2026-06-01 15:00:00','',1,1,1,1);
INSERT INTO "auctions_menu" VALUES(2,2,1,0,0,1,'a2c563f480bcdcb7afffe05b60dde1a0','cd7da41e2728baaf461ab0acef38146e3147f2c536085a4f8599c32ad10daef0','2026-06-01 15:00:00','',1,2,1,1);
INSERT INTO "auctions_menu" VALUES(3,1,1,0,0.1,1,'a43ad38b8d49674835989cc615659244','d61ff5e0f8df2c62b58f0924d996f6cbd520cde7dd0139e515f1b70a92ad57d2','2026-06-01 15:00:00','',3,3,1,1);
INSERT INTO "auctions_menu" VALUES(4,1,1,0,0,3,'958d02d8413719e5f88ca5a59efe149d','85d039c0ee393d36eebbf25f6ae7be9c1c5b475977516ec46ada8c07cbdb413e','2026-06-01 15:00:00','',4,3,1,1);
INSERT INTO "auctions_menu" VALUES(5,1,0,0,0,1,'80d6ea5f4fc3ac3a14dd0e940d80acbb','13cc6323326c8f2efe92cde0b8ea393633d795cf02acdc95f50a465a2d766c02','2026-06-01 15:00:00','',2,1,1,1);
INSERT INTO "auctions_menu" VALUES(6,2,1,1,0,0,'18a697514b6a14cb7260a03971c97009','d718beb3cb7afa4b5020ea417f6650604b50f4b011f4a273e498b0caba4f1ccf','2026-06-01 15:00:00','',2,1,1,1);
INSERT INTO "auctions_menu" VALUES(7,1,1,0,0,1,'1be94be8b5316b8107c70f36b0b1833b','bbe84d970e13676e7a1b30bc43fd5eb1318d162312956bb456bb4c14d398cf1b','2026-06-01 15:05:00','',2,1,2,1);
INSERT INTO "auctions_menu" VALUES(8,1,1,0,0,1,'7c27b154045dd884ae5e817c1a1d132b','edffbd0d40083e4fc1a5db28856b75c3435fb29de475b39956e058509b73f5d1','2026-06-01 15:05:00','',3,3,2,1);
INSERT INTO "auctions_menu" VALUES(9,1,1,0,0,1,'b909b9c991f002ae465d4968f1581c63','43f5909dbaa2053b40f5e8fd40e1d0952803ccb1c2a50c77428a6896f73373f2','2026-06-01 15:05:00','',1,1,2,1);
INSERT INTO "auctions_menu" VALUES(10,1,1,0,0,1,'4813acde66a6ca5b4aefe42cf95cadc7','3e577a49232d26ae20bfdde3a7b440d29bce677c96d1cdff7fcf3042e6f7a651','2026-06-01 15:10:00','',1,1,4,1);
CREATE TABLE "auctions_notice" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "kind" varchar(16) NOT NULL, "text" text NOT NULL, "alternative" text NULL CHECK ((JSON_VALID("alternative") OR "alternative" IS NULL)), "sent_at" datetime NOT NULL, "to_mail" bool NOT NULL, "leased_until" datetime NULL, "aircraft_id" bigint NULL REFERENCES "auctions_aircraft" ("id") DEFERRABLE INITIALLY DEFERRED, "operator_id" bigint NULL REFERENCES "auctions_operator" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NULL REFERENCES "auctions_round" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "auctions_notice" VALUES(1,'result','Round 1 has cleared. Your aircraft with a menu: 1; granted a route: 1.',NULL,'2026-06-01 15:00:00',0,NULL,NULL,1,1);
INSERT INTO "auctions_notice" VALUES(2,'result','Round 1 has cleared. Your aircraft with a menu: 2; granted a route: 1.',NULL,'2026-06-01 15:00:00',0,NULL,NULL,2,1);
INSERT INTO "auctions_notice" VALUES(3,'cancellation','The 08:30 flight of A1 from Pier to Quay is cancelled. Quay is closed to landings at 08:35. Your statement shows the refund.','[{"destination": "QUAY", "departs_at": "2026-06-01T15:35:00+00:00", "arrives_at": "2026-06-01T15:40:00+00:00", "crossings": []}]','2026-06-01 15:00:00',0,NULL,1,1,1);
INSERT INTO "auctions_notice" VALUES(4,'result','Round 2 has cleared. Your aircraft with a menu: 2; granted a route: 1.',NULL,'2026-06-01 15:05:00',0,NULL,NULL,1,2);
INSERT INTO "auctions_notice" VALUES(5,'result','Round 2 has cleared. Your aircraft with a menu: 1; granted a route: 1.',NULL,'2026-06-01 15:05:00',0,NULL,NULL,2,2);
INSERT INTO "auctions_notice" VALUES(6,'cancellation','The 08:30 flight of A1 from Pier to outside is cancelled. It was given back.','[{"destination": null, "departs_at": "2026-06-01T15:30:00+00:00", "arrives_at": "2026-06-01T15:35:00+00:00", "crossings": []}]','2026-06-01 15:05:00',0,NULL,1,1,2);
INSERT INTO "auctions_notice" VALUES(7,'aircraft','A2 was given a priority flight: Medical.',NULL,'2026-06-01 15:05:00',0,NULL,2,1,NULL);
CREATE TABLE "auctions_operator" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "code" varchar(16) NOT NULL UNIQUE, "name" varchar(80) NOT NULL, "weight" decimal NOT NULL, CONSTRAINT "operator_weight" CHECK ("weight" > '0'));
INSERT INTO "auctions_operator" VALUES(1,'ALTO','Alto',1);
INSERT INTO "auctions_operator" VALUES(2,'BREEZE','Breeze',1);
CREATE TABLE "auctions_outcome" ("round_id" bigint NOT NULL PRIMARY KEY REFERENCES "auctions_round" ("id") DEFERRABLE INITIALLY DEFERRED, "result" text NOT NULL, "welfare" real NOT NULL, "congestion" real NOT NULL, "revenue" decimal NOT NULL, "requests" integer unsigned NOT NULL CHECK ("requests" >= 0), "landing_use" real NULL, "stand_use" real NULL, "seconds" real NOT NULL);
INSERT INTO "auctions_outcome" VALUES(1,'{
  "status": "optimal",
  "welfare": 165.65,
  "weighted_bids": 165.65,
  "congestion": 0,
  "allocation": {
    "A1": "1",
    "A2": null,
    "B1": null,
    "B2": "1"
  },
  "payments": {
    "ALTO": 70.15,
    "BREEZE": 0.00
  },
  "counterfactuals": {
    "ALTO": {"B1": "1", "B2": "1"},
    "BREEZE": {"A1": "1", "B2": "1"}
  },
  "warnings": [],
  "seconds": 0.0
}
',165.65,0.0,70.15,3,3.57142857142857123031e-02,3.66666666666666640761e-01,0.0);
INSERT INTO "auctions_outcome" VALUES(2,'{
  "status": "optimal",
  "welfare": 110.01,
  "weighted_bids": 110.01,
  "congestion": 0,
  "allocation": {
    "A1": "1",
    "A2": null,
    "B1": "1",
    "B2": null
  },
  "payments": {
    "ALTO": 0.00,
    "BREEZE": 60.00
  },
  "counterfactuals": {
    "ALTO": {"A1": "1", "B1": "1"},
    "BREEZE": {"A1": "1", "A2": "1"}
  },
  "warnings": [],
  "seconds": 0.0
}
',110.01,0.0,60,3,3.61445783132530104597e-02,2.83333333333333325931e-01,0.0);
INSERT INTO "auctions_outcome" VALUES(3,'{
  "status": "optimal",
  "welfare": 129.549999999999999960,
  "weighted_bids": 133.0,
  "congestion": 6.90000000000000008,
  "allocation": {
    "A1": "001",
    "A2": "001",
    "B1": "002",
    "B2": null,
    "C1": null
  },
  "payments": {
    "A": 13.19,
    "B": 6.13,
    "C": 0.00
  },
  "counterfactuals": {
    "A": {"A2": "001", "B1": "001", "C1": "001"},
    "B": {"A1": "001", "A2": "001", "C1": "001"},
    "C": {"A1": "001", "A2": "001", "B1": "002"}
  },
  "warnings": [],
  "seconds": 0.0
}
',129.55,6.9,19.32,4,0.6,2.05128205128205121088e-01,0.0);
CREATE TABLE "auctions_reservation" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "purpose" varchar(120) NOT NULL, "granted_at" datetime NOT NULL, "give_back_asked_at" datetime NULL, "aircraft_id" bigint NOT NULL REFERENCES "auctions_aircraft" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NULL REFERENCES "auctions_round" ("id") DEFERRABLE INITIALLY DEFERRED, "route_id" bigint NULL UNIQUE REFERENCES "auctions_route" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "one_grant_a_round" UNIQUE ("round_id", "aircraft_id"), CONSTRAINT "granted_or_priority" CHECK ((("purpose" = '' AND "round_id" IS NOT NULL AND "route_id" IS NOT NULL) OR ("round_id" IS NULL AND "route_id" IS NULL AND NOT ("purpose" = '')))));
INSERT INTO "auctions_reservation" VALUES(1,'','2026-06-01 15:00:00',NULL,1,1,2);
INSERT INTO "auctions_reservation" VALUES(2,'','2026-06-01 15:00:00',NULL,4,1,4);
INSERT INTO "auctions_reservation" VALUES(3,'','2026-06-01 15:05:00',NULL,3,2,7);
INSERT INTO "auctions_reservation" VALUES(4,'','2026-06-01 15:05:00',NULL,1,2,8);
INSERT INTO "auctions_reservation" VALUES(5,'Medical','2026-06-01 15:05:00',NULL,2,NULL,NULL);
CREATE TABLE "auctions_rollinglimit" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(80) NOT NULL, "movements" varchar(16) NOT NULL, "window_minutes" smallint unsigned NOT NULL CHECK ("window_minutes" >= 0), "maximum" integer unsigned NOT NULL CHECK ("maximum" >= 0), CONSTRAINT "limit_window" CHECK ("window_minutes" >= 1));
INSERT INTO "auctions_rollinglimit" VALUES(1,'Noise','both',15,5);
CREATE TABLE "auctions_rollinglimit_vertiports" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "rollinglimit_id" bigint NOT NULL REFERENCES "auctions_rollinglimit" ("id") DEFERRABLE INITIALLY DEFERRED, "vertiport_id" bigint NOT NULL REFERENCES "auctions_vertiport" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "auctions_rollinglimit_vertiports" VALUES(1,1,1);
INSERT INTO "auctions_rollinglimit_vertiports" VALUES(2,1,3);
CREATE TABLE "auctions_round" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "status" varchar(16) NOT NULL, "imported" bool NOT NULL, "title" varchar(120) NOT NULL, "opened_at" datetime NOT NULL, "closes_at" datetime NOT NULL, "closed_at" datetime NULL, "deadline" datetime NOT NULL, "settled_at" datetime NULL, "starts_at" datetime NOT NULL, "slot_minutes" smallint unsigned NOT NULL CHECK ("slot_minutes" >= 0), "slots" smallint unsigned NOT NULL CHECK ("slots" >= 0), "time_zone" varchar(64) NOT NULL, "currency" varchar(16) NOT NULL, "pricing" varchar(16) NOT NULL, "congestion_weight" text NOT NULL, "weights" text NOT NULL CHECK ((JSON_VALID("weights") OR "weights" IS NULL)), "congestion" text NOT NULL CHECK ((JSON_VALID("congestion") OR "congestion" IS NULL)), "seed" bigint NOT NULL, "queued_at" datetime NULL, "failure" text NOT NULL, "unproven" bool NOT NULL, "flights" integer unsigned NOT NULL CHECK ("flights" >= 0), "previous_digest" varchar(64) NOT NULL, "digest" varchar(64) NOT NULL, CONSTRAINT "round_clears_before_it_starts" CHECK (("imported" OR "deadline" <= ("starts_at"))), CONSTRAINT "cleared_round_has_digest" CHECK (NOT ("digest" = '' AND "status" = 'cleared')));
INSERT INTO "auctions_round" VALUES(1,'cleared',0,'','2026-06-01 15:00:00','2026-06-01 15:05:00','2026-06-01 15:00:00','2026-06-01 15:02:00','2026-06-01 15:00:00','2026-06-01 15:15:00',5,12,'America/Los_Angeles','USD','pseudo-bid','0','{"ALTO": "1", "BREEZE": "1"}','{"arrival": {}, "departure": {}, "stand": {}, "sector": {}}',230149396001705,'2026-06-01 15:00:00','',0,2,'','362718bdcc8a02ccb7a865a06b715220e2d7e70f8414da562c660f26a6ae27f2');
INSERT INTO "auctions_round" VALUES(2,'cleared',0,'','2026-06-01 15:05:00','2026-06-01 15:10:00','2026-06-01 15:05:00','2026-06-01 15:07:00','2026-06-01 15:05:00','2026-06-01 15:20:00',5,12,'America/Los_Angeles','USD','pseudo-bid','0','{"ALTO": "1", "BREEZE": "1"}','{"arrival": {}, "departure": {}, "stand": {}, "sector": {}}',122375301206355,'2026-06-01 15:05:00','',0,2,'362718bdcc8a02ccb7a865a06b715220e2d7e70f8414da562c660f26a6ae27f2','25c8209bf4a69ef72b19414f24db733e3d4f6280b5fe2c2e8fe49525b75cd8fc');
INSERT INTO "auctions_round" VALUES(3,'cleared',1,'From a file','2026-06-01 15:05:00','2026-06-01 15:05:00','2026-06-01 15:05:00','2026-06-01 16:05:00','2026-06-01 15:05:00','2027-11-07 08:50:00',5,6,'America/Los_Angeles','USD','pseudo-bid','0.5','{"A": "2", "B": "1", "C": "1.5"}','{}',0,'2026-06-01 15:05:00','',0,3,'','cac22413cc7a59f7747c0c1d6fa2e62bb5d93f1f98248e0e2c297d9f40f15315');
INSERT INTO "auctions_round" VALUES(4,'open',0,'','2026-06-01 15:10:00','2026-06-01 15:15:00',NULL,'2026-06-01 15:17:00',NULL,'2026-06-01 15:25:00',5,12,'America/Los_Angeles','USD','pseudo-bid','0','{"ALTO": "1", "BREEZE": "1"}','{"arrival": {}, "departure": {}, "stand": {}, "sector": {}}',161688911383005,NULL,'',0,0,'','');
CREATE TABLE "auctions_route" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "number" smallint unsigned NOT NULL CHECK ("number" >= 0), "bid" decimal NOT NULL, "legs" text NOT NULL CHECK ((JSON_VALID("legs") OR "legs" IS NULL)), "menu_id" bigint NOT NULL REFERENCES "auctions_menu" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "route_number" UNIQUE ("menu_id", "number"), CONSTRAINT "route_bid" CHECK ("bid" BETWEEN '0' AND '10000000'));
INSERT INTO "auctions_route" VALUES(1,1,100,'[{"destination": "QUAY", "departs_at": "2026-06-01T15:30:00+00:00", "arrives_at": "2026-06-01T15:35:00+00:00", "crossings": []}]',1);
INSERT INTO "auctions_route" VALUES(2,1,120.55,'[{"destination": "QUAY", "departs_at": "2026-06-01T15:30:00+00:00", "arrives_at": "2026-06-01T15:35:00+00:00", "crossings": []}]',2);
INSERT INTO "auctions_route" VALUES(3,1,70.25,'[{"destination": "QUAY", "departs_at": "2026-06-01T15:30:00+00:00", "arrives_at": "2026-06-01T15:35:00+00:00", "crossings": []}]',3);
INSERT INTO "auctions_route" VALUES(4,1,45,'[{"destination": "ROOF", "departs_at": "2026-06-01T15:20:00+00:00", "arrives_at": "2026-06-01T15:30:00+00:00", "crossings": [{"sector": "NARROWS", "enters_at": "2026-06-01T15:20:00+00:00", "leaves_at": "2026-06-01T15:25:00+00:00"}]}, {"destination": "PIER", "departs_at": "2026-06-01T15:40:00+00:00", "arrives_at": "2026-06-01T15:45:00+00:00", "crossings": []}]',4);
INSERT INTO "auctions_route" VALUES(5,1,5,'[{"destination": "ROOF", "departs_at": "2026-06-01T15:20:00+00:00", "arrives_at": "2026-06-01T15:25:00+00:00", "crossings": []}]',5);
INSERT INTO "auctions_route" VALUES(6,1,60,'[{"destination": "QUAY", "departs_at": "2026-06-01T15:50:00+00:00", "arrives_at": "2026-06-01T15:55:00+00:00", "crossings": []}]',7);
INSERT INTO "auctions_route" VALUES(7,1,80.01,'[{"destination": "QUAY", "departs_at": "2026-06-01T15:50:00+00:00", "arrives_at": "2026-06-01T15:55:00+00:00", "crossings": []}]',8);
INSERT INTO "auctions_route" VALUES(8,1,30,'[{"destination": null, "departs_at": "2026-06-01T15:30:00+00:00", "arrives_at": "2026-06-01T15:35:00+00:00", "crossings": []}]',9);
INSERT INTO "auctions_route" VALUES(9,1,15,'[{"destination": "ROOF", "departs_at": "2026-06-01T16:10:00+00:00", "arrives_at": "2026-06-01T16:15:00+00:00", "crossings": []}]',10);
CREATE TABLE "auctions_sector" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "code" varchar(16) NOT NULL UNIQUE, "name" varchar(80) NOT NULL, "latitude" real NOT NULL, "longitude" real NOT NULL, "traffic" integer unsigned NULL CHECK ("traffic" >= 0), "congestion" text NOT NULL CHECK ((JSON_VALID("congestion") OR "congestion" IS NULL)), CONSTRAINT "sector_on_earth" CHECK (("latitude" BETWEEN -90.0 AND 90.0 AND "longitude" BETWEEN -180.0 AND 180.0)));
INSERT INTO "auctions_sector" VALUES(1,'NARROWS','Narrows',37.81,-122.33,1,'[]');
CREATE TABLE "auctions_snapshot" ("round_id" bigint NOT NULL PRIMARY KEY REFERENCES "auctions_round" ("id") DEFERRABLE INITIALLY DEFERRED, "case" text NOT NULL, "warnings" text NOT NULL CHECK ((JSON_VALID("warnings") OR "warnings" IS NULL)), "market_revision" bigint unsigned NOT NULL CHECK ("market_revision" >= 0), "solves" integer unsigned NOT NULL CHECK ("solves" >= 0));
INSERT INTO "auctions_snapshot" VALUES(1,'{
  "format_version": 1,
  "pricing": "pseudo-bid",
  "seed": 230149396001705,
  "currency": "USD",
  "timing_info": {
    "start_time": 1,
    "end_time": 12,
    "time_step": 1,
    "clock": {"starts_at": "2026-06-01T15:15:00+00:00", "slot_minutes": 5, "time_zone": "America/Los_Angeles"}
  },
  "vertiports": {
    "PIER": {"name": "Pier", "latitude": 37.79, "longitude": -122.39, "landing_capacity": 4, "takeoff_capacity": 4, "hold_capacity": 6},
    "QUAY": {"name": "Quay", "latitude": 37.8, "longitude": -122.27, "landing_capacity": 1, "takeoff_capacity": 1, "hold_capacity": 2},
    "ROOF": {"name": "Roof", "latitude": 37.62, "longitude": -122.39, "landing_capacity": 2, "takeoff_capacity": 2, "hold_capacity": 2}
  },
  "sectors": {
    "NARROWS": {"name": "Narrows", "latitude": 37.81, "longitude": -122.33, "hold_capacity": 1}
  },
  "limits": [{"vertiports": ["PIER", "ROOF"], "movements": "both", "window": 3, "max": 5}],
  "congestion_params": {
    "lambda": 0
  },
  "fleets": {
    "ALTO": {"name": "Alto", "rho": 1, "members": ["A1", "A2"]},
    "BREEZE": {"name": "Breeze", "rho": 1, "members": ["B1", "B2"]}
  },
  "flights": {
    "A1": {"origin_vertiport_id": "PIER", "appearance_time": 0, "requests": {"1": {"bid": 120.55, "destination_vertiport_id": "QUAY", "request_departure_time": 4, "request_arrival_time": 5}}},
    "A2": {"origin_vertiport_id": "PIER", "appearance_time": 0, "requests": {}},
    "B1": {"origin_vertiport_id": "PIER", "appearance_time": 1, "requests": {"000": {"bid": 0.10, "destination_vertiport_id": "PIER", "request_departure_time": 0, "request_arrival_time": 0}, "1": {"bid": 70.25, "destination_vertiport_id": "QUAY", "request_departure_time": 4, "request_arrival_time": 5}}},
    "B2": {"origin_vertiport_id": "PIER", "appearance_time": 2, "requests": {"1": {"bid": 45.00, "legs": [{"destination_vertiport_id": "ROOF", "request_departure_time": 2, "request_arrival_time": 4, "sector_path": ["NARROWS"], "sector_times": [2, 3]}, {"destination_vertiport_id": "PIER", "request_departure_time": 6, "request_arrival_time": 7}]}}}
  }
}
','[]',4,3);
INSERT INTO "auctions_snapshot" VALUES(2,'{
  "format_version": 1,
  "pricing": "pseudo-bid",
  "seed": 122375301206355,
  "currency": "USD",
  "timing_info": {
    "start_time": 1,
    "end_time": 12,
    "time_step": 1,
    "clock": {"starts_at": "2026-06-01T15:20:00+00:00", "slot_minutes": 5, "time_zone": "America/Los_Angeles"}
  },
  "vertiports": {
    "PIER": {"name": "Pier", "latitude": 37.79, "longitude": -122.39, "landing_capacity": 4, "takeoff_capacity": 4, "hold_capacity": 6},
    "QUAY": {"name": "Quay", "latitude": 37.8, "longitude": -122.27, "landing_capacity": [1, 1, 1, 0, 1, 1, 1, 1, 1, 1, 1, 1], "takeoff_capacity": [1, 1, 1, 0, 1, 1, 1, 1, 1, 1, 1, 1], "hold_capacity": 2},
    "ROOF": {"name": "Roof", "latitude": 37.62, "longitude": -122.39, "landing_capacity": 2, "takeoff_capacity": 2, "hold_capacity": 2}
  },
  "sectors": {
    "NARROWS": {"name": "Narrows", "latitude": 37.81, "longitude": -122.33, "hold_capacity": 1}
  },
  "limits": [{"vertiports": ["PIER", "ROOF"], "movements": "both", "window": 3, "max": 5}],
  "congestion_params": {
    "lambda": 0
  },
  "fleets": {
    "ALTO": {"name": "Alto", "rho": 1, "members": ["A1", "A2"]},
    "BREEZE": {"name": "Breeze", "rho": 1, "members": ["B1", "B2"]}
  },
  "flights": {
    "A1": {"origin_vertiport_id": "PIER", "appearance_time": 2, "requests": {"1": {"bid": 30.00, "destination_vertiport_id": null, "request_departure_time": 3, "request_arrival_time": 4}}},
    "A2": {"origin_vertiport_id": "PIER", "appearance_time": 0, "requests": {"1": {"bid": 60.00, "destination_vertiport_id": "QUAY", "request_departure_time": 7, "request_arrival_time": 8}}},
    "B1": {"origin_vertiport_id": "PIER", "appearance_time": 1, "requests": {"1": {"bid": 80.01, "destination_vertiport_id": "QUAY", "request_departure_time": 7, "request_arrival_time": 8}}},
    "B2": {"origin_vertiport_id": "PIER", "appearance_time": 0, "committed_legs": [{"destination_vertiport_id": "ROOF", "request_departure_time": 1, "request_arrival_time": 3, "sector_path": ["NARROWS"], "sector_times": [1, 2]}, {"destination_vertiport_id": "PIER", "request_departure_time": 5, "request_arrival_time": 6}], "requests": {}}
  }
}
','[]',6,3);
INSERT INTO "auctions_snapshot" VALUES(3,'{
  "format_version": 1,
  "pricing": "pseudo-bid",
  "seed": 11,
  "currency": "USD",
  "timing_info": {
    "start_time": 1,
    "end_time": 6,
    "time_step": 1,
    "clock": {"starts_at": "2027-11-07T08:50:00+00:00", "slot_minutes": 5, "time_zone": "America/Los_Angeles"}
  },
  "vertiports": {
    "P": {"name": "Pier Caf\u00e9", "latitude": 37.6, "longitude": -122.4, "landing_capacity": null, "takeoff_capacity": 9, "hold_capacity": 9},
    "Q": {"name": "Quay", "latitude": 37.8, "longitude": -122.3, "landing_capacity": [1, 1, 1, 0, 1, 1], "takeoff_capacity": 2, "hold_capacity": 4}
  },
  "sectors": {
    "S": {"name": "Bay corridor", "latitude": 37.7, "longitude": -122.38, "hold_capacity": 2}
  },
  "limits": [{"vertiports": ["Q"], "movements": "both", "window": 2, "max": 3, "earlier": [1]}],
  "congestion_params": {
    "lambda": 0.5,
    "C": {"Q": [0, 0.1, 0.30000000000000004], "S": [0, 1]},
    "C_arrival": {"Q": [[0, 1], [0, 1], [], [], [0, 2], [0, 2]]},
    "C_departure": [0, 0.25]
  },
  "fleets": {
    "A": {"name": "Aurora", "rho": 2, "members": ["A1", "A2"]},
    "B": {"name": "Bayline", "rho": 1, "members": ["B1", "B2"]},
    "C": {"name": "Coast", "rho": 1.5, "members": ["C1"]}
  },
  "flights": {
    "A1": {"origin_vertiport_id": "P", "appearance_time": 0, "requests": {"000": {"bid": 1, "destination_vertiport_id": "P", "request_departure_time": 0, "request_arrival_time": 0}, "001": {"bid": 40.5, "destination_vertiport_id": "Q", "request_departure_time": 1, "request_arrival_time": 3, "sector_path": ["S"], "sector_times": [1, 3]}, "002": {"bid": 10, "destination_vertiport_id": "Q", "request_departure_time": 4, "request_arrival_time": 6}}},
    "A2": {"origin_vertiport_id": null, "appearance_time": 0, "inbound": {"origin_vertiport_id": "P", "departure_time": -1}, "committed_legs": [{"destination_vertiport_id": "Q", "request_arrival_time": 1}], "requests": {"001": {"bid": 20, "legs": [{"destination_vertiport_id": "P", "request_departure_time": 2, "request_arrival_time": 3}, {"destination_vertiport_id": null, "request_departure_time": 4, "request_arrival_time": 5}]}}},
    "B1": {"origin_vertiport_id": "P", "appearance_time": 3, "requests": {"001": {"bid": 31.25, "destination_vertiport_id": "Q", "request_departure_time": 2, "request_arrival_time": 3}, "002": {"bid": 12, "destination_vertiport_id": "Q", "request_departure_time": 3, "request_arrival_time": 5}}},
    "B2": {"origin_vertiport_id": "P", "appearance_time": 0, "requests": {}},
    "C1": {"origin_vertiport_id": null, "appearance_time": 0, "requests": {"001": {"bid": 4, "legs": [{"destination_vertiport_id": "Q", "request_arrival_time": 5}]}}}
  }
}
','[]',9,4);
CREATE TABLE "auctions_study" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "kind" varchar(32) NOT NULL, "parameters" text NOT NULL CHECK ((JSON_VALID("parameters") OR "parameters" IS NULL)), "fingerprint" varchar(64) NOT NULL, "title" text NOT NULL, "asked_at" datetime NOT NULL, "status" varchar(16) NOT NULL, "queued_at" datetime NULL, "leased_until" datetime NULL, "attempts" smallint unsigned NOT NULL CHECK ("attempts" >= 0), "solves" integer unsigned NOT NULL CHECK ("solves" >= 0), "solves_done" integer unsigned NOT NULL CHECK ("solves_done" >= 0), "answer" text NULL CHECK ((JSON_VALID("answer") OR "answer" IS NULL)), "failure" text NOT NULL, "asked_by_id" bigint NOT NULL REFERENCES "auctions_user" ("id") DEFERRABLE INITIALLY DEFERRED, "operator_id" bigint NULL REFERENCES "auctions_operator" ("id") DEFERRABLE INITIALLY DEFERRED, "round_id" bigint NOT NULL REFERENCES "auctions_round" ("id") DEFERRABLE INITIALLY DEFERRED);
INSERT INTO "auctions_study" VALUES(1,'first-come','{}','e3affa672c8816b5b4d91a685b6275c31518ed0bddaa08992ead0fea60389824','First come, first served','2026-06-01 15:05:00','done','2026-06-01 15:05:00','2026-06-01 15:05:10',1,1,1,'{"cleared": {"welfare": "165.65", "weighted_bids": "165.65", "bids": "165.65", "congestion": "0", "revenue": "70.15", "requests": 3, "granted": 2, "landing_use": 0.03571428571428571, "stand_use": 0.36666666666666664, "pricing": "pseudo-bid", "operators": [{"operator": "ALTO", "requests": 1, "granted": 1, "delay": 0, "charge": "70.15", "overtaken": 0, "overtakes": 0, "name": "Alto", "weight": "1"}, {"operator": "BREEZE", "requests": 2, "granted": 1, "delay": 0, "charge": "0.00", "overtaken": 0, "overtakes": 0, "name": "Breeze", "weight": "1"}]}, "studied": {"welfare": "165.65", "weighted_bids": "165.65", "bids": "165.65", "congestion": "0", "revenue": "0.00", "requests": 3, "granted": 2, "landing_use": 0.03571428571428571, "stand_use": 0.36666666666666664, "pricing": "pseudo-bid", "operators": [{"operator": "ALTO", "requests": 1, "granted": 1, "delay": 0, "charge": "0.00", "overtaken": 0, "overtakes": 0, "name": "Alto", "weight": "1"}, {"operator": "BREEZE", "requests": 2, "granted": 1, "delay": 0, "charge": "0.00", "overtaken": 0, "overtakes": 0, "name": "Breeze", "weight": "1"}]}, "changed": 0}','',4,NULL,1);
CREATE TABLE "auctions_user" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "password" varchar(128) NOT NULL, "last_login" datetime NULL, "is_superuser" bool NOT NULL, "username" varchar(150) NOT NULL UNIQUE, "first_name" varchar(150) NOT NULL, "last_name" varchar(150) NOT NULL, "email" varchar(254) NOT NULL, "is_staff" bool NOT NULL, "is_active" bool NOT NULL, "date_joined" datetime NOT NULL, "role" varchar(16) NOT NULL, "last_notice_read" bigint unsigned NOT NULL CHECK ("last_notice_read" >= 0), "operator_id" bigint NULL REFERENCES "auctions_operator" ("id") DEFERRABLE INITIALLY DEFERRED, CONSTRAINT "user_role" CHECK ((("operator_id" IS NOT NULL AND "role" = 'operator') OR ("operator_id" IS NULL AND "role" IN ('regulator', 'administrator')))));
INSERT INTO "auctions_user" VALUES(1,'!',NULL,0,'owner','','','owner@example.org',0,1,'2026-12-21 15:37:53.870267','operator',0,1);
INSERT INTO "auctions_user" VALUES(2,'!',NULL,0,'teammate','','','teammate@example.org',0,1,'2026-12-21 15:37:53.961023','operator',0,1);
INSERT INTO "auctions_user" VALUES(3,'!',NULL,0,'rival','','','rival@example.org',0,1,'2026-12-21 15:37:53.969077','operator',0,2);
INSERT INTO "auctions_user" VALUES(4,'!',NULL,0,'regulator','','','regulator@example.org',0,1,'2026-12-21 15:37:53.976665','regulator',0,NULL);
INSERT INTO "auctions_user" VALUES(5,'!',NULL,0,'administrator','','','administrator@example.org',0,1,'2026-12-21 15:37:53.983720','administrator',0,NULL);
CREATE TABLE "auctions_user_groups" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "user_id" bigint NOT NULL REFERENCES "auctions_user" ("id") DEFERRABLE INITIALLY DEFERRED, "group_id" integer NOT NULL REFERENCES "auth_group" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE "auctions_user_user_permissions" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "user_id" bigint NOT NULL REFERENCES "auctions_user" ("id") DEFERRABLE INITIALLY DEFERRED, "permission_id" integer NOT NULL REFERENCES "auth_permission" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE "auctions_vertiport" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "code" varchar(16) NOT NULL UNIQUE, "name" varchar(80) NOT NULL, "latitude" real NOT NULL, "longitude" real NOT NULL, "arrivals" integer unsigned NULL CHECK ("arrivals" >= 0), "departures" integer unsigned NULL CHECK ("departures" >= 0), "stands" integer unsigned NULL CHECK ("stands" >= 0), "arrival_congestion" text NOT NULL CHECK ((JSON_VALID("arrival_congestion") OR "arrival_congestion" IS NULL)), "departure_congestion" text NOT NULL CHECK ((JSON_VALID("departure_congestion") OR "departure_congestion" IS NULL)), "stand_congestion" text NOT NULL CHECK ((JSON_VALID("stand_congestion") OR "stand_congestion" IS NULL)), CONSTRAINT "vertiport_on_earth" CHECK (("latitude" BETWEEN -90.0 AND 90.0 AND "longitude" BETWEEN -180.0 AND 180.0)));
INSERT INTO "auctions_vertiport" VALUES(1,'PIER','Pier',37.79,-122.39,4,4,6,'[]','[]','[]');
INSERT INTO "auctions_vertiport" VALUES(2,'QUAY','Quay',37.8,-122.27,1,1,2,'[]','[]','[]');
INSERT INTO "auctions_vertiport" VALUES(3,'ROOF','Roof',37.62,-122.39,2,2,2,'[]','[]','[]');
CREATE TABLE "auth_group" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "name" varchar(150) NOT NULL UNIQUE);
CREATE TABLE "auth_group_permissions" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "group_id" integer NOT NULL REFERENCES "auth_group" ("id") DEFERRABLE INITIALLY DEFERRED, "permission_id" integer NOT NULL REFERENCES "auth_permission" ("id") DEFERRABLE INITIALLY DEFERRED);
CREATE TABLE "auth_permission" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "content_type_id" integer NOT NULL REFERENCES "django_content_type" ("id") DEFERRABLE INITIALLY DEFERRED, "codename" varchar(100) NOT NULL, "name" varchar(255) NOT NULL);
INSERT INTO "auth_permission" VALUES(1,1,'add_aircraft','Can add aircraft');
INSERT INTO "auth_permission" VALUES(2,1,'change_aircraft','Can change aircraft');
INSERT INTO "auth_permission" VALUES(3,1,'delete_aircraft','Can delete aircraft');
INSERT INTO "auth_permission" VALUES(4,1,'view_aircraft','Can view aircraft');
INSERT INTO "auth_permission" VALUES(5,2,'add_batch','Can add batch');
INSERT INTO "auth_permission" VALUES(6,2,'change_batch','Can change batch');
INSERT INTO "auth_permission" VALUES(7,2,'delete_batch','Can delete batch');
INSERT INTO "auth_permission" VALUES(8,2,'view_batch','Can view batch');
INSERT INTO "auth_permission" VALUES(9,3,'add_capacityrule','Can add capacity rule');
INSERT INTO "auth_permission" VALUES(10,3,'change_capacityrule','Can change capacity rule');
INSERT INTO "auth_permission" VALUES(11,3,'delete_capacityrule','Can delete capacity rule');
INSERT INTO "auth_permission" VALUES(12,3,'view_capacityrule','Can view capacity rule');
INSERT INTO "auth_permission" VALUES(13,4,'add_heartbeat','Can add heartbeat');
INSERT INTO "auth_permission" VALUES(14,4,'change_heartbeat','Can change heartbeat');
INSERT INTO "auth_permission" VALUES(15,4,'delete_heartbeat','Can delete heartbeat');
INSERT INTO "auth_permission" VALUES(16,4,'view_heartbeat','Can view heartbeat');
INSERT INTO "auth_permission" VALUES(17,5,'add_round','Can add round');
INSERT INTO "auth_permission" VALUES(18,5,'change_round','Can change round');
INSERT INTO "auth_permission" VALUES(19,5,'delete_round','Can delete round');
INSERT INTO "auth_permission" VALUES(20,5,'view_round','Can view round');
INSERT INTO "auth_permission" VALUES(21,6,'add_reservation','Can add reservation');
INSERT INTO "auth_permission" VALUES(22,6,'change_reservation','Can change reservation');
INSERT INTO "auth_permission" VALUES(23,6,'delete_reservation','Can delete reservation');
INSERT INTO "auth_permission" VALUES(24,6,'view_reservation','Can view reservation');
INSERT INTO "auth_permission" VALUES(25,7,'add_rollinglimit','Can add rolling limit');
INSERT INTO "auth_permission" VALUES(26,7,'change_rollinglimit','Can change rolling limit');
INSERT INTO "auth_permission" VALUES(27,7,'delete_rollinglimit','Can delete rolling limit');
INSERT INTO "auth_permission" VALUES(28,7,'view_rollinglimit','Can view rolling limit');
INSERT INTO "auth_permission" VALUES(29,8,'add_route','Can add route');
INSERT INTO "auth_permission" VALUES(30,8,'change_route','Can change route');
INSERT INTO "auth_permission" VALUES(31,8,'delete_route','Can delete route');
INSERT INTO "auth_permission" VALUES(32,8,'view_route','Can view route');
INSERT INTO "auth_permission" VALUES(33,9,'add_sector','Can add sector');
INSERT INTO "auth_permission" VALUES(34,9,'change_sector','Can change sector');
INSERT INTO "auth_permission" VALUES(35,9,'delete_sector','Can delete sector');
INSERT INTO "auth_permission" VALUES(36,9,'view_sector','Can view sector');
INSERT INTO "auth_permission" VALUES(37,10,'add_study','Can add study');
INSERT INTO "auth_permission" VALUES(38,10,'change_study','Can change study');
INSERT INTO "auth_permission" VALUES(39,10,'delete_study','Can delete study');
INSERT INTO "auth_permission" VALUES(40,10,'view_study','Can view study');
INSERT INTO "auth_permission" VALUES(41,11,'add_vertiport','Can add vertiport');
INSERT INTO "auth_permission" VALUES(42,11,'change_vertiport','Can change vertiport');
INSERT INTO "auth_permission" VALUES(43,11,'delete_vertiport','Can delete vertiport');
INSERT INTO "auth_permission" VALUES(44,11,'view_vertiport','Can view vertiport');
INSERT INTO "auth_permission" VALUES(45,12,'add_user','Can add user');
INSERT INTO "auth_permission" VALUES(46,12,'change_user','Can change user');
INSERT INTO "auth_permission" VALUES(47,12,'delete_user','Can delete user');
INSERT INTO "auth_permission" VALUES(48,12,'view_user','Can view user');
INSERT INTO "auth_permission" VALUES(49,13,'add_apitoken','Can add api token');
INSERT INTO "auth_permission" VALUES(50,13,'change_apitoken','Can change api token');
INSERT INTO "auth_permission" VALUES(51,13,'delete_apitoken','Can delete api token');
INSERT INTO "auth_permission" VALUES(52,13,'view_apitoken','Can view api token');
INSERT INTO "auth_permission" VALUES(53,14,'add_change','Can add change');
INSERT INTO "auth_permission" VALUES(54,14,'change_change','Can change change');
INSERT INTO "auth_permission" VALUES(55,14,'delete_change','Can delete change');
INSERT INTO "auth_permission" VALUES(56,14,'view_change','Can view change');
INSERT INTO "auth_permission" VALUES(57,15,'add_disruption','Can add disruption');
INSERT INTO "auth_permission" VALUES(58,15,'change_disruption','Can change disruption');
INSERT INTO "auth_permission" VALUES(59,15,'delete_disruption','Can delete disruption');
INSERT INTO "auth_permission" VALUES(60,15,'view_disruption','Can view disruption');
INSERT INTO "auth_permission" VALUES(61,16,'add_flight','Can add flight');
INSERT INTO "auth_permission" VALUES(62,16,'change_flight','Can change flight');
INSERT INTO "auth_permission" VALUES(63,16,'delete_flight','Can delete flight');
INSERT INTO "auth_permission" VALUES(64,16,'view_flight','Can view flight');
INSERT INTO "auth_permission" VALUES(65,17,'add_idempotentrequest','Can add idempotent request');
INSERT INTO "auth_permission" VALUES(66,17,'change_idempotentrequest','Can change idempotent request');
INSERT INTO "auth_permission" VALUES(67,17,'delete_idempotentrequest','Can delete idempotent request');
INSERT INTO "auth_permission" VALUES(68,17,'view_idempotentrequest','Can view idempotent request');
INSERT INTO "auth_permission" VALUES(69,18,'add_market','Can add market');
INSERT INTO "auth_permission" VALUES(70,18,'change_market','Can change market');
INSERT INTO "auth_permission" VALUES(71,18,'delete_market','Can delete market');
INSERT INTO "auth_permission" VALUES(72,18,'view_market','Can view market');
INSERT INTO "auth_permission" VALUES(73,19,'add_menu','Can add menu');
INSERT INTO "auth_permission" VALUES(74,19,'change_menu','Can change menu');
INSERT INTO "auth_permission" VALUES(75,19,'delete_menu','Can delete menu');
INSERT INTO "auth_permission" VALUES(76,19,'view_menu','Can view menu');
INSERT INTO "auth_permission" VALUES(77,20,'add_operator','Can add operator');
INSERT INTO "auth_permission" VALUES(78,20,'change_operator','Can change operator');
INSERT INTO "auth_permission" VALUES(79,20,'delete_operator','Can delete operator');
INSERT INTO "auth_permission" VALUES(80,20,'view_operator','Can view operator');
INSERT INTO "auth_permission" VALUES(81,21,'add_notice','Can add notice');
INSERT INTO "auth_permission" VALUES(82,21,'change_notice','Can change notice');
INSERT INTO "auth_permission" VALUES(83,21,'delete_notice','Can delete notice');
INSERT INTO "auth_permission" VALUES(84,21,'view_notice','Can view notice');
INSERT INTO "auth_permission" VALUES(85,22,'add_ledgerentry','Can add ledger entry');
INSERT INTO "auth_permission" VALUES(86,22,'change_ledgerentry','Can change ledger entry');
INSERT INTO "auth_permission" VALUES(87,22,'delete_ledgerentry','Can delete ledger entry');
INSERT INTO "auth_permission" VALUES(88,22,'view_ledgerentry','Can view ledger entry');
INSERT INTO "auth_permission" VALUES(89,23,'add_outcome','Can add outcome');
INSERT INTO "auth_permission" VALUES(90,23,'change_outcome','Can change outcome');
INSERT INTO "auth_permission" VALUES(91,23,'delete_outcome','Can delete outcome');
INSERT INTO "auth_permission" VALUES(92,23,'view_outcome','Can view outcome');
INSERT INTO "auth_permission" VALUES(93,24,'add_snapshot','Can add snapshot');
INSERT INTO "auth_permission" VALUES(94,24,'change_snapshot','Can change snapshot');
INSERT INTO "auth_permission" VALUES(95,24,'delete_snapshot','Can delete snapshot');
INSERT INTO "auth_permission" VALUES(96,24,'view_snapshot','Can view snapshot');
INSERT INTO "auth_permission" VALUES(97,25,'add_permission','Can add permission');
INSERT INTO "auth_permission" VALUES(98,25,'change_permission','Can change permission');
INSERT INTO "auth_permission" VALUES(99,25,'delete_permission','Can delete permission');
INSERT INTO "auth_permission" VALUES(100,25,'view_permission','Can view permission');
INSERT INTO "auth_permission" VALUES(101,26,'add_group','Can add group');
INSERT INTO "auth_permission" VALUES(102,26,'change_group','Can change group');
INSERT INTO "auth_permission" VALUES(103,26,'delete_group','Can delete group');
INSERT INTO "auth_permission" VALUES(104,26,'view_group','Can view group');
INSERT INTO "auth_permission" VALUES(105,27,'add_contenttype','Can add content type');
INSERT INTO "auth_permission" VALUES(106,27,'change_contenttype','Can change content type');
INSERT INTO "auth_permission" VALUES(107,27,'delete_contenttype','Can delete content type');
INSERT INTO "auth_permission" VALUES(108,27,'view_contenttype','Can view content type');
INSERT INTO "auth_permission" VALUES(109,28,'add_session','Can add session');
INSERT INTO "auth_permission" VALUES(110,28,'change_session','Can change session');
INSERT INTO "auth_permission" VALUES(111,28,'delete_session','Can delete session');
INSERT INTO "auth_permission" VALUES(112,28,'view_session','Can view session');
INSERT INTO "auth_permission" VALUES(113,29,'add_accessattempt','Can add access attempt');
INSERT INTO "auth_permission" VALUES(114,29,'change_accessattempt','Can change access attempt');
INSERT INTO "auth_permission" VALUES(115,29,'delete_accessattempt','Can delete access attempt');
INSERT INTO "auth_permission" VALUES(116,29,'view_accessattempt','Can view access attempt');
INSERT INTO "auth_permission" VALUES(117,30,'add_accesslog','Can add access log');
INSERT INTO "auth_permission" VALUES(118,30,'change_accesslog','Can change access log');
INSERT INTO "auth_permission" VALUES(119,30,'delete_accesslog','Can delete access log');
INSERT INTO "auth_permission" VALUES(120,30,'view_accesslog','Can view access log');
INSERT INTO "auth_permission" VALUES(121,31,'add_accessfailurelog','Can add access failure');
INSERT INTO "auth_permission" VALUES(122,31,'change_accessfailurelog','Can change access failure');
INSERT INTO "auth_permission" VALUES(123,31,'delete_accessfailurelog','Can delete access failure');
INSERT INTO "auth_permission" VALUES(124,31,'view_accessfailurelog','Can view access failure');
INSERT INTO "auth_permission" VALUES(125,32,'add_accessattemptexpiration','Can add access attempt expiration');
INSERT INTO "auth_permission" VALUES(126,32,'change_accessattemptexpiration','Can change access attempt expiration');
INSERT INTO "auth_permission" VALUES(127,32,'delete_accessattemptexpiration','Can delete access attempt expiration');
INSERT INTO "auth_permission" VALUES(128,32,'view_accessattemptexpiration','Can view access attempt expiration');
CREATE TABLE "axes_accessattempt" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "user_agent" varchar(255) NOT NULL, "ip_address" char(39) NULL, "username" varchar(255) NULL, "http_accept" varchar(1025) NOT NULL, "path_info" varchar(255) NOT NULL, "attempt_time" datetime NOT NULL, "get_data" text NOT NULL, "post_data" text NOT NULL, "failures_since_start" integer unsigned NOT NULL CHECK ("failures_since_start" >= 0));
CREATE TABLE "axes_accessattemptexpiration" ("access_attempt_id" integer NOT NULL PRIMARY KEY REFERENCES "axes_accessattempt" ("id") DEFERRABLE INITIALLY DEFERRED, "expires_at" datetime NOT NULL);
CREATE TABLE "axes_accessfailurelog" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "user_agent" varchar(255) NOT NULL, "ip_address" char(39) NULL, "username" varchar(255) NULL, "http_accept" varchar(1025) NOT NULL, "path_info" varchar(255) NOT NULL, "attempt_time" datetime NOT NULL, "locked_out" bool NOT NULL);
CREATE TABLE "axes_accesslog" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "user_agent" varchar(255) NOT NULL, "ip_address" char(39) NULL, "username" varchar(255) NULL, "http_accept" varchar(1025) NOT NULL, "path_info" varchar(255) NOT NULL, "attempt_time" datetime NOT NULL, "logout_time" datetime NULL, "session_hash" varchar(64) NOT NULL);
CREATE TABLE "django_content_type" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "app_label" varchar(100) NOT NULL, "model" varchar(100) NOT NULL);
INSERT INTO "django_content_type" VALUES(1,'auctions','aircraft');
INSERT INTO "django_content_type" VALUES(2,'auctions','batch');
INSERT INTO "django_content_type" VALUES(3,'auctions','capacityrule');
INSERT INTO "django_content_type" VALUES(4,'auctions','heartbeat');
INSERT INTO "django_content_type" VALUES(5,'auctions','round');
INSERT INTO "django_content_type" VALUES(6,'auctions','reservation');
INSERT INTO "django_content_type" VALUES(7,'auctions','rollinglimit');
INSERT INTO "django_content_type" VALUES(8,'auctions','route');
INSERT INTO "django_content_type" VALUES(9,'auctions','sector');
INSERT INTO "django_content_type" VALUES(10,'auctions','study');
INSERT INTO "django_content_type" VALUES(11,'auctions','vertiport');
INSERT INTO "django_content_type" VALUES(12,'auctions','user');
INSERT INTO "django_content_type" VALUES(13,'auctions','apitoken');
INSERT INTO "django_content_type" VALUES(14,'auctions','change');
INSERT INTO "django_content_type" VALUES(15,'auctions','disruption');
INSERT INTO "django_content_type" VALUES(16,'auctions','flight');
INSERT INTO "django_content_type" VALUES(17,'auctions','idempotentrequest');
INSERT INTO "django_content_type" VALUES(18,'auctions','market');
INSERT INTO "django_content_type" VALUES(19,'auctions','menu');
INSERT INTO "django_content_type" VALUES(20,'auctions','operator');
INSERT INTO "django_content_type" VALUES(21,'auctions','notice');
INSERT INTO "django_content_type" VALUES(22,'auctions','ledgerentry');
INSERT INTO "django_content_type" VALUES(23,'auctions','outcome');
INSERT INTO "django_content_type" VALUES(24,'auctions','snapshot');
INSERT INTO "django_content_type" VALUES(25,'auth','permission');
INSERT INTO "django_content_type" VALUES(26,'auth','group');
INSERT INTO "django_content_type" VALUES(27,'contenttypes','contenttype');
INSERT INTO "django_content_type" VALUES(28,'sessions','session');
INSERT INTO "django_content_type" VALUES(29,'axes','accessattempt');
INSERT INTO "django_content_type" VALUES(30,'axes','accesslog');
INSERT INTO "django_content_type" VALUES(31,'axes','accessfailurelog');
INSERT INTO "django_content_type" VALUES(32,'axes','accessattemptexpiration');
CREATE TABLE "django_migrations" ("id" integer NOT NULL PRIMARY KEY AUTOINCREMENT, "app" varchar(255) NOT NULL, "name" varchar(255) NOT NULL, "applied" datetime NOT NULL);
INSERT INTO "django_migrations" VALUES(1,'contenttypes','0001_initial','2026-12-21 15:37:52.282143');
INSERT INTO "django_migrations" VALUES(2,'contenttypes','0002_remove_content_type_name','2026-12-21 15:37:52.290893');
INSERT INTO "django_migrations" VALUES(3,'auth','0001_initial','2026-12-21 15:37:52.301365');
INSERT INTO "django_migrations" VALUES(4,'auth','0002_alter_permission_name_max_length','2026-12-21 15:37:52.307291');
INSERT INTO "django_migrations" VALUES(5,'auth','0003_alter_user_email_max_length','2026-12-21 15:37:52.311832');
INSERT INTO "django_migrations" VALUES(6,'auth','0004_alter_user_username_opts','2026-12-21 15:37:52.316147');
INSERT INTO "django_migrations" VALUES(7,'auth','0005_alter_user_last_login_null','2026-12-21 15:37:52.320402');
INSERT INTO "django_migrations" VALUES(8,'auth','0006_require_contenttypes_0002','2026-12-21 15:37:52.321640');
INSERT INTO "django_migrations" VALUES(9,'auth','0007_alter_validators_add_error_messages','2026-12-21 15:37:52.326021');
INSERT INTO "django_migrations" VALUES(10,'auth','0008_alter_user_username_max_length','2026-12-21 15:37:52.331428');
INSERT INTO "django_migrations" VALUES(11,'auth','0009_alter_user_last_name_max_length','2026-12-21 15:37:52.336054');
INSERT INTO "django_migrations" VALUES(12,'auth','0010_alter_group_name_max_length','2026-12-21 15:37:52.341616');
INSERT INTO "django_migrations" VALUES(13,'auth','0011_update_proxy_permissions','2026-12-21 15:37:52.346786');
INSERT INTO "django_migrations" VALUES(14,'auth','0012_alter_user_first_name_max_length','2026-12-21 15:37:52.351384');
INSERT INTO "django_migrations" VALUES(15,'auctions','0001_initial','2026-12-21 15:37:53.379707');
INSERT INTO "django_migrations" VALUES(16,'axes','0001_initial','2026-12-21 15:37:53.387077');
INSERT INTO "django_migrations" VALUES(17,'axes','0002_auto_20151217_2044','2026-12-21 15:37:53.551593');
INSERT INTO "django_migrations" VALUES(18,'axes','0003_auto_20160322_0929','2026-12-21 15:37:53.567795');
INSERT INTO "django_migrations" VALUES(19,'axes','0004_auto_20181024_1538','2026-12-21 15:37:53.581703');
INSERT INTO "django_migrations" VALUES(20,'axes','0005_remove_accessattempt_trusted','2026-12-21 15:37:53.589838');
INSERT INTO "django_migrations" VALUES(21,'axes','0006_remove_accesslog_trusted','2026-12-21 15:37:53.602003');
INSERT INTO "django_migrations" VALUES(22,'axes','0007_alter_accessattempt_unique_together','2026-12-21 15:37:53.645625');
INSERT INTO "django_migrations" VALUES(23,'axes','0008_accessfailurelog','2026-12-21 15:37:53.651317');
INSERT INTO "django_migrations" VALUES(24,'axes','0009_add_session_hash','2026-12-21 15:37:53.663216');
INSERT INTO "django_migrations" VALUES(25,'axes','0010_accessattemptexpiration','2026-12-21 15:37:53.669335');
INSERT INTO "django_migrations" VALUES(26,'sessions','0001_initial','2026-12-21 15:37:53.675030');
CREATE TABLE "django_session" ("session_key" varchar(40) NOT NULL PRIMARY KEY, "session_data" text NOT NULL, "expire_date" datetime NOT NULL);
CREATE UNIQUE INDEX "django_content_type_app_label_model_76bd3d3b_uniq" ON "django_content_type" ("app_label", "model");
CREATE UNIQUE INDEX "auth_group_permissions_group_id_permission_id_0cd325b0_uniq" ON "auth_group_permissions" ("group_id", "permission_id");
CREATE INDEX "auth_group_permissions_group_id_b120cbf9" ON "auth_group_permissions" ("group_id");
CREATE INDEX "auth_group_permissions_permission_id_84c5c92e" ON "auth_group_permissions" ("permission_id");
CREATE UNIQUE INDEX "auth_permission_content_type_id_codename_01ab375a_uniq" ON "auth_permission" ("content_type_id", "codename");
CREATE INDEX "auth_permission_content_type_id_2f476e4b" ON "auth_permission" ("content_type_id");
CREATE UNIQUE INDEX "auctions_user_groups_user_id_group_id_1f941809_uniq" ON "auctions_user_groups" ("user_id", "group_id");
CREATE INDEX "auctions_user_groups_user_id_cdaa1ab3" ON "auctions_user_groups" ("user_id");
CREATE INDEX "auctions_user_groups_group_id_beef25ba" ON "auctions_user_groups" ("group_id");
CREATE UNIQUE INDEX "auctions_user_user_permissions_user_id_permission_id_f092bc2e_uniq" ON "auctions_user_user_permissions" ("user_id", "permission_id");
CREATE INDEX "auctions_user_user_permissions_user_id_fec24fe0" ON "auctions_user_user_permissions" ("user_id");
CREATE INDEX "auctions_user_user_permissions_permission_id_6cab40d7" ON "auctions_user_user_permissions" ("permission_id");
CREATE INDEX "auctions_apitoken_user_id_0f2a381a" ON "auctions_apitoken" ("user_id");
CREATE INDEX "auctions_change_action_c4bcb3e8" ON "auctions_change" ("action");
CREATE INDEX "auctions_change_actor_id_e248c9a3" ON "auctions_change" ("actor_id");
CREATE INDEX "auctions_disruption_actor_id_673dde36" ON "auctions_disruption" ("actor_id");
CREATE UNIQUE INDEX "operator_name" ON "auctions_operator" ((LOWER("name")));
CREATE INDEX "auctions_notice_aircraft_id_f672ffd7" ON "auctions_notice" ("aircraft_id");
CREATE INDEX "auctions_notice_operator_id_2ec26f88" ON "auctions_notice" ("operator_id");
CREATE INDEX "auctions_aircraft_operator_id_94eefdfd" ON "auctions_aircraft" ("operator_id");
CREATE UNIQUE INDEX "one_open_round" ON "auctions_round" ("status") WHERE "status" = 'open';
CREATE UNIQUE INDEX "one_chain" ON "auctions_round" ("previous_digest") WHERE (NOT "imported" AND "status" = 'cleared');
CREATE INDEX "auctions_round_status_f2fd7020" ON "auctions_round" ("status");
CREATE INDEX "auctions_notice_round_id_07731ee3" ON "auctions_notice" ("round_id");
CREATE UNIQUE INDEX "sector_name" ON "auctions_sector" ((LOWER("name")));
CREATE INDEX "auctions_study_status_289c5ba7" ON "auctions_study" ("status");
CREATE INDEX "auctions_study_asked_by_id_5acd6d90" ON "auctions_study" ("asked_by_id");
CREATE INDEX "auctions_study_operator_id_3f4bf8ec" ON "auctions_study" ("operator_id");
CREATE INDEX "auctions_study_round_id_9e2e853b" ON "auctions_study" ("round_id");
CREATE UNIQUE INDEX "vertiport_name" ON "auctions_vertiport" ((LOWER("name")));
CREATE UNIQUE INDEX "auctions_rollinglimit_vertiports_rollinglimit_id_vertiport_id_d79ac2e6_uniq" ON "auctions_rollinglimit_vertiports" ("rollinglimit_id", "vertiport_id");
CREATE INDEX "auctions_rollinglimit_vertiports_rollinglimit_id_7c8e035a" ON "auctions_rollinglimit_vertiports" ("rollinglimit_id");
CREATE INDEX "auctions_rollinglimit_vertiports_vertiport_id_f35841b3" ON "auctions_rollinglimit_vertiports" ("vertiport_id");
CREATE INDEX "auctions_aircraft_base_id_806bdeff" ON "auctions_aircraft" ("base_id");
CREATE INDEX "auctions_idempotentrequest_created_at_c2ee34ba" ON "auctions_idempotentrequest" ("created_at");
CREATE INDEX "auctions_idempotentrequest_user_id_da0ac74f" ON "auctions_idempotentrequest" ("user_id");
CREATE INDEX "auctions_user_operator_id_1015f6ff" ON "auctions_user" ("operator_id");
CREATE INDEX "notices_to_mail" ON "auctions_notice" ("id") WHERE "to_mail";
CREATE INDEX "auctions_batch_round_id_fc3b2d0b" ON "auctions_batch" ("round_id");
CREATE UNIQUE INDEX "one_charge_a_round" ON "auctions_ledgerentry" ("round_id", "operator_id") WHERE "kind" = 'charge';
CREATE INDEX "auctions_ledgerentry_operator_id_dc792203" ON "auctions_ledgerentry" ("operator_id");
CREATE INDEX "auctions_ledgerentry_round_id_654268ef" ON "auctions_ledgerentry" ("round_id");
CREATE INDEX "auctions_route_menu_id_5df78b3e" ON "auctions_route" ("menu_id");
CREATE INDEX "auctions_reservation_aircraft_id_1da23929" ON "auctions_reservation" ("aircraft_id");
CREATE INDEX "auctions_reservation_round_id_44e5e541" ON "auctions_reservation" ("round_id");
CREATE INDEX "give_backs" ON "auctions_reservation" ("give_back_asked_at") WHERE "give_back_asked_at" IS NOT NULL;
CREATE UNIQUE INDEX "study_asked_once" ON "auctions_study" ("round_id", "fingerprint") WHERE NOT ("status" = 'failed');
CREATE UNIQUE INDEX "limit_name" ON "auctions_rollinglimit" ((LOWER("name")));
CREATE UNIQUE INDEX "one_latest_menu" ON "auctions_menu" ("round_id", "aircraft_id") WHERE "latest";
CREATE INDEX "auctions_menu_aircraft_id_15c885e5" ON "auctions_menu" ("aircraft_id");
CREATE INDEX "auctions_menu_filed_by_id_d1457aa5" ON "auctions_menu" ("filed_by_id");
CREATE INDEX "auctions_menu_round_id_531c7167" ON "auctions_menu" ("round_id");
CREATE INDEX "auctions_menu_origin_id_85b07cae" ON "auctions_menu" ("origin_id");
CREATE INDEX "auctions_flight_begins_at_5b71fe5c" ON "auctions_flight" ("begins_at");
CREATE INDEX "auctions_flight_arrives_at_ca234d15" ON "auctions_flight" ("arrives_at");
CREATE INDEX "auctions_flight_aircraft_id_60d5862b" ON "auctions_flight" ("aircraft_id");
CREATE INDEX "auctions_flight_disruption_id_b8417011" ON "auctions_flight" ("disruption_id");
CREATE INDEX "auctions_flight_reservation_id_d3a6d139" ON "auctions_flight" ("reservation_id");
CREATE INDEX "auctions_flight_destination_id_49c45ba8" ON "auctions_flight" ("destination_id");
CREATE INDEX "auctions_flight_diverted_from_id_f85b92a4" ON "auctions_flight" ("diverted_from_id");
CREATE INDEX "auctions_flight_origin_id_718147d2" ON "auctions_flight" ("origin_id");
CREATE INDEX "latest_flight" ON "auctions_flight" ("aircraft_id", "id" DESC);
CREATE INDEX "auctions_capacityrule_ends_at_4eaab30a" ON "auctions_capacityrule" ("ends_at");
CREATE INDEX "auctions_capacityrule_sector_id_70fe3122" ON "auctions_capacityrule" ("sector_id");
CREATE INDEX "auctions_capacityrule_vertiport_id_3780431c" ON "auctions_capacityrule" ("vertiport_id");
CREATE UNIQUE INDEX "aircraft_registration" ON "auctions_aircraft" ((LOWER("registration"))) WHERE "retired_at" IS NULL;
CREATE INDEX "axes_accessattempt_user_agent_ad89678b" ON "axes_accessattempt" ("user_agent");
CREATE INDEX "axes_accessattempt_ip_address_10922d9c" ON "axes_accessattempt" ("ip_address");
CREATE INDEX "axes_accessattempt_username_3f2d4ca0" ON "axes_accessattempt" ("username");
CREATE UNIQUE INDEX "axes_accessattempt_username_ip_address_user_agent_8ea22282_uniq" ON "axes_accessattempt" ("username", "ip_address", "user_agent");
CREATE INDEX "axes_accessfailurelog_user_agent_ea145dda" ON "axes_accessfailurelog" ("user_agent");
CREATE INDEX "axes_accessfailurelog_ip_address_2e9f5a7f" ON "axes_accessfailurelog" ("ip_address");
CREATE INDEX "axes_accessfailurelog_username_a8b7e8a4" ON "axes_accessfailurelog" ("username");
CREATE INDEX "axes_accesslog_user_agent_0e659004" ON "axes_accesslog" ("user_agent");
CREATE INDEX "axes_accesslog_ip_address_86b417e5" ON "axes_accesslog" ("ip_address");
CREATE INDEX "axes_accesslog_username_df93064b" ON "axes_accesslog" ("username");
CREATE INDEX "django_session_expire_date_a5c62663" ON "django_session" ("expire_date");
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('django_migrations',26);
INSERT INTO "sqlite_sequence" VALUES('django_content_type',32);
INSERT INTO "sqlite_sequence" VALUES('auth_permission',128);
INSERT INTO "sqlite_sequence" VALUES('auth_group',0);
INSERT INTO "sqlite_sequence" VALUES('auctions_aircraft',4);
INSERT INTO "sqlite_sequence" VALUES('auctions_round',4);
INSERT INTO "sqlite_sequence" VALUES('auctions_sector',1);
INSERT INTO "sqlite_sequence" VALUES('auctions_study',1);
INSERT INTO "sqlite_sequence" VALUES('auctions_vertiport',3);
INSERT INTO "sqlite_sequence" VALUES('auctions_idempotentrequest',0);
INSERT INTO "sqlite_sequence" VALUES('auctions_user',5);
INSERT INTO "sqlite_sequence" VALUES('auctions_batch',3);
INSERT INTO "sqlite_sequence" VALUES('auctions_ledgerentry',5);
INSERT INTO "sqlite_sequence" VALUES('auctions_route',9);
INSERT INTO "sqlite_sequence" VALUES('auctions_reservation',5);
INSERT INTO "sqlite_sequence" VALUES('auctions_rollinglimit',1);
INSERT INTO "sqlite_sequence" VALUES('auctions_menu',10);
INSERT INTO "sqlite_sequence" VALUES('auctions_flight',6);
INSERT INTO "sqlite_sequence" VALUES('auctions_capacityrule',1);
INSERT INTO "sqlite_sequence" VALUES('axes_accessattempt',0);
INSERT INTO "sqlite_sequence" VALUES('axes_accesslog',0);
INSERT INTO "sqlite_sequence" VALUES('auctions_market',1);
INSERT INTO "sqlite_sequence" VALUES('auctions_change',50);
INSERT INTO "sqlite_sequence" VALUES('auctions_operator',2);
INSERT INTO "sqlite_sequence" VALUES('auctions_rollinglimit_vertiports',2);
INSERT INTO "sqlite_sequence" VALUES('auctions_apitoken',1);
INSERT INTO "sqlite_sequence" VALUES('auctions_notice',7);
INSERT INTO "sqlite_sequence" VALUES('auctions_disruption',2);
COMMIT;
