-- A database as Sedcore 0.1.0 writes it, with made-up data. Its account and keys are for tests only.
BEGIN TRANSACTION;
CREATE TABLE alembic_version (
	version_num VARCHAR(32) NOT NULL, 
	CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num)
);
INSERT INTO "alembic_version" VALUES('005');
CREATE TABLE attempts (
	id VARCHAR NOT NULL, 
	owner VARCHAR NOT NULL, 
	class_id VARCHAR, 
	rewound_to INTEGER, 
	started_at FLOAT NOT NULL, 
	polled_at FLOAT NOT NULL, 
	position FLOAT NOT NULL, 
	seed INTEGER NOT NULL, 
	speed INTEGER NOT NULL, 
	injections_seen INTEGER NOT NULL, 
	current BOOLEAN NOT NULL, 
	paused BOOLEAN NOT NULL, 
	name VARCHAR NOT NULL, 
	glance VARCHAR NOT NULL, 
	score VARCHAR NOT NULL, 
	actions VARCHAR NOT NULL, 
	drill VARCHAR NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "attempts" VALUES('b4214191af90b291942c5e2f7a249ae6','guest-1','39b556d1ee348369421ce33371b98c35',NULL,1.79818392790200924872e+09,1.7981839338983650208e+09,720.0,1829130879,1200,0,1,0,'Trainee 1','{"bed_level": 2.9139191449955075, "underflow_concentration": 0.32733249181526264, "overflow_concentration": 0.0, "alarms": 0, "unacknowledged": 0, "faults": ["feed-change"], "injected": 0, "diagnosis": "feed-change"}','{"lines": [{"asked": "Bed level under 3.50 m throughout", "found": "Held 100 % of the time; highest 2.91 m", "met": true, "points": 1.0}, {"asked": "Underflow density from 55.0 %w/w to 59.0 %w/w for 90 % of the time", "found": "Held 100 % of the time; lowest 56.3 %w/w, highest 57.0 %w/w", "met": true, "points": 2.0}, {"asked": "At least 10,094 t treated: nine tenths of the reference response", "found": "11,216 t treated", "met": true, "points": 1.0}], "passed": true, "percent": 100}','[[60, "sample", "bed_level"], [120, "pump", 0.3], [120, "diagnose", "feed-change"]]','format = 1
name = "Feed rises 20 %"
title = "First shift alone"
summary = "Easy. One thing changes, and every instrument tells the truth."
briefing = """
You have the 40 m tailings thickener for twelve hours. It was steady at handover: 800 t/h of feed, the pump at \
900 m³/h and 20 g/t of flocculant. Keep the underflow from 55 to 59 %w/w, the bed under 3.5 m and the overflow \
clear. Take all the feed that you safely can, and hand the bed over near its present level. If something goes \
wrong, deal with it and record your diagnosis."""
debrief = """
What comes in must go out. With a fifth more solids and the same pump rate, the bed stores the difference: it \
climbs, and the underflow thickens. Raising the pump by a fifth, to 1080 m³/h, holds the density."""

plant = "tailings-steady"
duration = "12 h"
start = { flocculant = "20 g/t", pump_setpoint = "57 %w/w", flocculant_setpoint = "2.8 m" }

faults = [
  { kind = "feed-change", size = 1.2, earliest = "30 min", latest = "2 h" },
]
marks = [
  { kind = "hold", what = "bed_level < 3.5 m" },
  { kind = "hold", what = "underflow_concentration from 55 %w/w to 59 %w/w", share = 0.9, points = 2 },
]
reference = [
  { when = "feed_solids > 900 t/h", wait = "15 min", action = "pump", value = "1080 m3/h" },
  { action = "diagnose", value = "feed-change" },
]
alarms = [
  { when = "bed_level > 3.1 m", text = "Bed level high" },
  { when = "bed_level > 3.5 m", text = "Bed level very high" },
  { when = "bed_level < 2.4 m", text = "Bed level low" },
  { when = "interface_level > 3.6 m", text = "Cloudy interface high" },
  { when = "underflow_concentration > 59 %w/w", text = "Underflow density high" },
  { when = "underflow_concentration < 55 %w/w", text = "Underflow density low" },
  { when = "underflow < 200 m3/h", text = "Underflow low" },
  { when = "flocculant < 8 g/t", text = "Flocculant flow low" },
  { when = "rake_load > 1.8", text = "Rake load high" },
]
');
INSERT INTO "attempts" VALUES('14aacd90d354aa40809608932ef9e76a','guest-2','39b556d1ee348369421ce33371b98c35',NULL,1.7981839283079693318e+09,1.79818393989836502076e+09,120.0,2022283504,1200,1,1,1,'Trainee 2','{"bed_level": 2.805850585012924, "underflow_concentration": 0.3091474377931852, "overflow_concentration": 0.0, "alarms": 0, "unacknowledged": 3, "faults": ["feed-change"], "injected": 1, "diagnosis": ""}','','[[60, "inject", {"kind": "flocculant-loss"}], [70, "dosing_pump", "B"]]','format = 1
name = "Feed rises 20 %"
title = "First shift alone"
summary = "Easy. One thing changes, and every instrument tells the truth."
briefing = """
You have the 40 m tailings thickener for twelve hours. It was steady at handover: 800 t/h of feed, the pump at \
900 m³/h and 20 g/t of flocculant. Keep the underflow from 55 to 59 %w/w, the bed under 3.5 m and the overflow \
clear. Take all the feed that you safely can, and hand the bed over near its present level. If something goes \
wrong, deal with it and record your diagnosis."""
debrief = """
What comes in must go out. With a fifth more solids and the same pump rate, the bed stores the difference: it \
climbs, and the underflow thickens. Raising the pump by a fifth, to 1080 m³/h, holds the density."""

plant = "tailings-steady"
duration = "12 h"
start = { flocculant = "20 g/t", pump_setpoint = "57 %w/w", flocculant_setpoint = "2.8 m" }

faults = [
  { kind = "feed-change", size = 1.2, earliest = "30 min", latest = "2 h" },
]
marks = [
  { kind = "hold", what = "bed_level < 3.5 m" },
  { kind = "hold", what = "underflow_concentration from 55 %w/w to 59 %w/w", share = 0.9, points = 2 },
]
reference = [
  { when = "feed_solids > 900 t/h", wait = "15 min", action = "pump", value = "1080 m3/h" },
  { action = "diagnose", value = "feed-change" },
]
alarms = [
  { when = "bed_level > 3.1 m", text = "Bed level high" },
  { when = "bed_level > 3.5 m", text = "Bed level very high" },
  { when = "bed_level < 2.4 m", text = "Bed level low" },
  { when = "interface_level > 3.6 m", text = "Cloudy interface high" },
  { when = "underflow_concentration > 59 %w/w", text = "Underflow density high" },
  { when = "underflow_concentration < 55 %w/w", text = "Underflow density low" },
  { when = "underflow < 200 m3/h", text = "Underflow low" },
  { when = "flocculant < 8 g/t", text = "Flocculant flow low" },
  { when = "rake_load > 1.8", text = "Rake load high" },
]
');
CREATE TABLE audit (
	id INTEGER NOT NULL, 
	at FLOAT NOT NULL, 
	who VARCHAR NOT NULL, 
	address VARCHAR NOT NULL, 
	action VARCHAR NOT NULL, 
	subject VARCHAR NOT NULL, 
	"key" VARCHAR NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "audit" VALUES(1,1.79818392597681736945e+09,'command line','','added instructor','teacher','');
INSERT INTO "audit" VALUES(2,1.79818392600596499439e+09,'command line','','saved version 1 of scenario','Thickener 1','b4dec93778df5c36');
INSERT INTO "audit" VALUES(3,1.79818392601398801804e+09,'command line','','saved version 2 of scenario','Thickener 2','b4dec93778df5c36');
INSERT INTO "audit" VALUES(4,1.79818392602034139628e+09,'command line','','saved material','Site ore','');
INSERT INTO "audit" VALUES(5,1.79818392789296913145e+09,'command line','','saved drill','Feed rises 20 %','');
INSERT INTO "audit" VALUES(6,1.79818392789768385885e+09,'command line','','started class','Nights','39b556d1ee348369421ce33371b98c35');
INSERT INTO "audit" VALUES(7,1.79818392833504152295e+09,'command line','','injected a fault in class','Nights','39b556d1ee348369421ce33371b98c35');
CREATE TABLE classes (
	id VARCHAR NOT NULL, 
	owner VARCHAR NOT NULL, 
	code VARCHAR NOT NULL, 
	started_at FLOAT NOT NULL, 
	open BOOLEAN NOT NULL, 
	frozen BOOLEAN NOT NULL, 
	name VARCHAR NOT NULL, 
	injections VARCHAR NOT NULL, 
	drill VARCHAR NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (code)
);
INSERT INTO "classes" VALUES('39b556d1ee348369421ce33371b98c35','user-e8cbaa9b8b99225152c2f102','U7D3ESKTUQ',1.79818392789614510535e+09,1,0,'Nights','[{"attempt": "14aacd90d354aa40809608932ef9e76a", "fault": {"kind": "flocculant-loss"}}]','format = 1
name = "Feed rises 20 %"
title = "First shift alone"
summary = "Easy. One thing changes, and every instrument tells the truth."
briefing = """
You have the 40 m tailings thickener for twelve hours. It was steady at handover: 800 t/h of feed, the pump at \
900 m³/h and 20 g/t of flocculant. Keep the underflow from 55 to 59 %w/w, the bed under 3.5 m and the overflow \
clear. Take all the feed that you safely can, and hand the bed over near its present level. If something goes \
wrong, deal with it and record your diagnosis."""
debrief = """
What comes in must go out. With a fifth more solids and the same pump rate, the bed stores the difference: it \
climbs, and the underflow thickens. Raising the pump by a fifth, to 1080 m³/h, holds the density."""

plant = "tailings-steady"
duration = "12 h"
start = { flocculant = "20 g/t", pump_setpoint = "57 %w/w", flocculant_setpoint = "2.8 m" }

faults = [
  { kind = "feed-change", size = 1.2, earliest = "30 min", latest = "2 h" },
]
marks = [
  { kind = "hold", what = "bed_level < 3.5 m" },
  { kind = "hold", what = "underflow_concentration from 55 %w/w to 59 %w/w", share = 0.9, points = 2 },
]
reference = [
  { when = "feed_solids > 900 t/h", wait = "15 min", action = "pump", value = "1080 m3/h" },
  { action = "diagnose", value = "feed-change" },
]
alarms = [
  { when = "bed_level > 3.1 m", text = "Bed level high" },
  { when = "bed_level > 3.5 m", text = "Bed level very high" },
  { when = "bed_level < 2.4 m", text = "Bed level low" },
  { when = "interface_level > 3.6 m", text = "Cloudy interface high" },
  { when = "underflow_concentration > 59 %w/w", text = "Underflow density high" },
  { when = "underflow_concentration < 55 %w/w", text = "Underflow density low" },
  { when = "underflow < 200 m3/h", text = "Underflow low" },
  { when = "flocculant < 8 g/t", text = "Flocculant flow low" },
  { when = "rake_load > 1.8", text = "Rake load high" },
]
');
CREATE TABLE cookie_key (
	"key" VARCHAR NOT NULL
);
INSERT INTO "cookie_key" VALUES('ed4dfa74a7452b643d231a6e42dc9f575753eef099f36181602b751df22cfb00');
CREATE TABLE jobs (
	id VARCHAR NOT NULL, 
	part INTEGER NOT NULL, 
	owner VARCHAR NOT NULL, 
	task VARCHAR NOT NULL, 
	priority INTEGER NOT NULL, 
	status VARCHAR NOT NULL, 
	progress FLOAT NOT NULL, 
	attempts INTEGER NOT NULL, 
	submitted_at FLOAT NOT NULL, 
	message VARCHAR NOT NULL, 
	payload BLOB NOT NULL, 
	result BLOB, 
	PRIMARY KEY (id, part)
);
CREATE TABLE scenario_versions (
	id VARCHAR NOT NULL, 
	version INTEGER NOT NULL, 
	name VARCHAR NOT NULL, 
	saved_at FLOAT NOT NULL, 
	note VARCHAR NOT NULL, 
	text VARCHAR NOT NULL, 
	PRIMARY KEY (id, version), 
	FOREIGN KEY(id) REFERENCES scenarios (id)
);
INSERT INTO "scenario_versions" VALUES('b4dec93778df5c36',1,'Thickener 1',1.79818392600519037253e+09,'','format = 1
name = "Thickener 1"
description = "Nothing changes until you add a row. The place to start a what-if study."

[material]
label = "illustrative"
solids_density = "2700 kg/m3"

[material.settling]
law = "richardson-zaki"
v0 = "5 mm/s"
n = 12.0

[material.compression]
law = "power"
gel_point = 0.2
sigma0 = "150 Pa"
k = 6.0

[vessel]
feed_height = "4.5 m"
profile = [
  { height = "0 m", diameter = "2 m" },
  { height = "3 m", diameter = "40 m" },
  { height = "6 m", diameter = "40 m" },
]

[operation]
duration = "24 h"
report_every = "5 min"
initial = "steady"
schedule = [
  { at = "0 h", feed_solids = "800 t/h", feed_concentration = "30 %w/w", underflow = "900 m3/h" },
]
');
INSERT INTO "scenario_versions" VALUES('b4dec93778df5c36',2,'Thickener 2',1.79818392601361465451e+09,'Renamed','format = 1
name = "Thickener 2"
description = "Nothing changes until you add a row. The place to start a what-if study."

[material]
label = "illustrative"
solids_density = "2700 kg/m3"

[material.settling]
law = "richardson-zaki"
v0 = "5 mm/s"
n = 12.0

[material.compression]
law = "power"
gel_point = 0.2
sigma0 = "150 Pa"
k = 6.0

[vessel]
feed_height = "4.5 m"
profile = [
  { height = "0 m", diameter = "2 m" },
  { height = "3 m", diameter = "40 m" },
  { height = "6 m", diameter = "40 m" },
]

[operation]
duration = "24 h"
report_every = "5 min"
initial = "steady"
schedule = [
  { at = "0 h", feed_solids = "800 t/h", feed_concentration = "30 %w/w", underflow = "900 m3/h" },
]
');
CREATE TABLE scenarios (
	id VARCHAR NOT NULL, 
	version INTEGER NOT NULL, 
	deleted BOOLEAN NOT NULL, 
	words VARCHAR NOT NULL, 
	PRIMARY KEY (id)
);
INSERT INTO "scenarios" VALUES('b4dec93778df5c36',2,0,'thickener 2 nothing changes until you add a row. the place to start a what-if study.  illustrative');
CREATE TABLE sessions (
	token_hash VARCHAR NOT NULL, 
	person VARCHAR NOT NULL, 
	guest VARCHAR NOT NULL, 
	started_at FLOAT NOT NULL, 
	seen_at FLOAT NOT NULL, 
	PRIMARY KEY (token_hash)
);
CREATE TABLE shelf (
	owner VARCHAR NOT NULL, 
	kind VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	saved_at FLOAT NOT NULL, 
	content BLOB NOT NULL, 
	PRIMARY KEY (owner, kind, name)
);
INSERT INTO "shelf" VALUES('user-e8cbaa9b8b99225152c2f102','material','Site ore',1.79818392601874256129e+09,X'7B226C6162656C223A2022696C6C757374726174697665222C2022736F6C6964735F64656E73697479223A202232373030206B672F6D33222C2022736574746C696E67223A207B226C6177223A202272696368617264736F6E2D7A616B69222C20227630223A202235206D6D2F73222C20226E223A2031322E307D2C2022636F6D7072657373696F6E223A207B226C6177223A2022706F776572222C202267656C5F706F696E74223A20302E322C20227369676D6130223A2022313530205061222C20226B223A20362E307D7D');
INSERT INTO "shelf" VALUES('user-e8cbaa9b8b99225152c2f102','drill','Feed rises 20 %',1.7981839278917255402e+09,X'666F726D6174203D20310A6E616D65203D2022466565642072697365732032302025220A7469746C65203D2022466972737420736869667420616C6F6E65220A73756D6D617279203D2022456173792E204F6E65207468696E67206368616E6765732C20616E6420657665727920696E737472756D656E742074656C6C73207468652074727574682E220A6272696566696E67203D202222220A596F75206861766520746865203430206D207461696C696E677320746869636B656E657220666F72207477656C766520686F7572732E20497420776173207374656164792061742068616E646F7665723A2038303020742F68206F6620666565642C207468652070756D70206174205C0A393030206DC2B32F6820616E6420323020672F74206F6620666C6F6363756C616E742E204B6565702074686520756E646572666C6F772066726F6D20353520746F2035392025772F772C207468652062656420756E64657220332E35206D20616E6420746865206F766572666C6F77205C0A636C6561722E2054616B6520616C6C207468652066656564207468617420796F7520736166656C792063616E2C20616E642068616E642074686520626564206F766572206E656172206974732070726573656E74206C6576656C2E20496620736F6D657468696E6720676F6573205C0A77726F6E672C206465616C207769746820697420616E64207265636F726420796F757220646961676E6F7369732E2222220A64656272696566203D202222220A5768617420636F6D657320696E206D75737420676F206F75742E20576974682061206669667468206D6F726520736F6C69647320616E64207468652073616D652070756D7020726174652C20746865206265642073746F7265732074686520646966666572656E63653A206974205C0A636C696D62732C20616E642074686520756E646572666C6F7720746869636B656E732E2052616973696E67207468652070756D7020627920612066696674682C20746F2031303830206DC2B32F682C20686F6C6473207468652064656E736974792E2222220A0A706C616E74203D20227461696C696E67732D737465616479220A6475726174696F6E203D202231322068220A7374617274203D207B20666C6F6363756C616E74203D2022323020672F74222C2070756D705F736574706F696E74203D202235372025772F77222C20666C6F6363756C616E745F736574706F696E74203D2022322E38206D22207D0A0A6661756C7473203D205B0A20207B206B696E64203D2022666565642D6368616E6765222C2073697A65203D20312E322C206561726C69657374203D20223330206D696E222C206C6174657374203D202232206822207D2C0A5D0A6D61726B73203D205B0A20207B206B696E64203D2022686F6C64222C2077686174203D20226265645F6C6576656C203C20332E35206D22207D2C0A20207B206B696E64203D2022686F6C64222C2077686174203D2022756E646572666C6F775F636F6E63656E74726174696F6E2066726F6D2035352025772F7720746F2035392025772F77222C207368617265203D20302E392C20706F696E7473203D2032207D2C0A5D0A7265666572656E6365203D205B0A20207B207768656E203D2022666565645F736F6C696473203E2039303020742F68222C2077616974203D20223135206D696E222C20616374696F6E203D202270756D70222C2076616C7565203D202231303830206D332F6822207D2C0A20207B20616374696F6E203D2022646961676E6F7365222C2076616C7565203D2022666565642D6368616E676522207D2C0A5D0A616C61726D73203D205B0A20207B207768656E203D20226265645F6C6576656C203E20332E31206D222C2074657874203D2022426564206C6576656C206869676822207D2C0A20207B207768656E203D20226265645F6C6576656C203E20332E35206D222C2074657874203D2022426564206C6576656C2076657279206869676822207D2C0A20207B207768656E203D20226265645F6C6576656C203C20322E34206D222C2074657874203D2022426564206C6576656C206C6F7722207D2C0A20207B207768656E203D2022696E746572666163655F6C6576656C203E20332E36206D222C2074657874203D2022436C6F75647920696E74657266616365206869676822207D2C0A20207B207768656E203D2022756E646572666C6F775F636F6E63656E74726174696F6E203E2035392025772F77222C2074657874203D2022556E646572666C6F772064656E73697479206869676822207D2C0A20207B207768656E203D2022756E646572666C6F775F636F6E63656E74726174696F6E203C2035352025772F77222C2074657874203D2022556E646572666C6F772064656E73697479206C6F7722207D2C0A20207B207768656E203D2022756E646572666C6F77203C20323030206D332F68222C2074657874203D2022556E646572666C6F77206C6F7722207D2C0A20207B207768656E203D2022666C6F6363756C616E74203C203820672F74222C2074657874203D2022466C6F6363756C616E7420666C6F77206C6F7722207D2C0A20207B207768656E203D202272616B655F6C6F6164203E20312E38222C2074657874203D202252616B65206C6F6164206869676822207D2C0A5D0A');
CREATE TABLE users (
	id VARCHAR NOT NULL, 
	name VARCHAR NOT NULL, 
	role VARCHAR NOT NULL, 
	password_hash VARCHAR NOT NULL, 
	disabled BOOLEAN NOT NULL, 
	PRIMARY KEY (id), 
	UNIQUE (name)
);
INSERT INTO "users" VALUES('user-e8cbaa9b8b99225152c2f102','teacher','instructor','$argon2id$v=19$m=65536,t=3,p=4$vlDzdi3W0oeZzGimiNc55w$IQkGt6WXcvWz9hIpMib5EK0vXt5+gEoPNPIFpuospjE',0);
CREATE INDEX ix_jobs_status ON jobs (status);
CREATE INDEX ix_jobs_owner ON jobs (owner);
CREATE INDEX ix_classes_owner ON classes (owner);
CREATE INDEX ix_attempts_class_id ON attempts (class_id);
CREATE INDEX ix_attempts_owner ON attempts (owner);
CREATE INDEX ix_audit_key ON audit ("key");
COMMIT;
