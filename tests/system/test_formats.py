"""Importing track data and timetables, and exporting to SUMO."""
import gzip
import json
import shutil
import subprocess
import unittest
import zipfile

import yaml
from support import SystemTest

DEGREE = 111_195.08  # metres, at the equator


def osm(nodes, ways):
    """nodes: {id: (east, north, tags)} in metres; ways: [(node ids, tags)]."""
    tags = lambda pairs: "".join(f'<tag k="{k}" v="{v}"/>' for k, v in pairs.items())
    lines = [f'<node id="{n}" lon="{x / DEGREE:.7f}" lat="{y / DEGREE:.7f}">{tags(t)}</node>' for n, (x, y, t) in nodes.items()]
    for number, (refs, more) in enumerate(ways, 1):
        lines.append(f'<way id="{number}">' + "".join(f'<nd ref="{r}"/>' for r in refs) + tags({"railway": "rail"} | more) + "</way>")
    return '<?xml version="1.0" encoding="UTF-8"?>\n<osm version="0.6">\n' + "\n".join(lines) + "\n</osm>\n"


def station(name):
    return {"railway": "station", "name": name}


# Ash, a loop at Béck whose station stands beside the track, the halt 42, and Dale.
NODES = {1: (0, 0, {}), 2: (60, 0, station("Ash")), 3: (1000, 0, {"railway": "level_crossing"}), 4: (3000, 0, {}), 5: (3400, 0, {}),
         6: (3050, 6, {}), 7: (3350, 6, {}), 8: (3200, 25, station("Béck")), 9: (5000, 0, station("42")),
         10: (6950, 0, station("Dale")), 11: (7000, 0, {})}
WAYS = [([1, 2, 3, 4, 5], {"maxspeed": "50 mph"}), ([11, 10, 9, 5], {"maxspeed": "60", "incline": "1%"}), ([4, 6, 7, 5], {})]

FEED = {
    "routes.txt": "route_id,route_type\nr,2\nb,3\n",
    "calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\nw,1,1,1,1,1,0,0,20240101,20241231\n",
    "calendar_dates.txt": "service_id,date,exception_type\nw,20240501,2\nx,20240501,1\n",
    "stops.txt": f"stop_id,stop_name,stop_lat,stop_lon\na,ASH,0,0.0005\nb,Beck,0,{3200 / DEGREE}\nc,Forty-two,0,{5000 / DEGREE}\n"
                 f"d,Dale,0,{6950 / DEGREE}\nz,Far,1,1\n",
    "trips.txt": "route_id,service_id,trip_id,block_id\nr,w,out,v\nr,w,back,v\nr,w,late,\nr,w,clash,\nb,w,bus,\nr,x,holiday,\n",
    "stop_times.txt": "trip_id,stop_id,stop_sequence,arrival_time,departure_time\n" + "".join(
        f"{trip},{stop},{n},{time},{time}\n" for trip, calls in {
            "out": "a 7:30, b 7:35, d 7:41", "back": "d 8:00, b 8:06, a 8:11", "late": "b 24:10:00, d 24:16:00, z 25:00:00",
            "clash": "d 24:10:00, c 24:13:00, b 24:16:00", "bus": "a 9:00, d 9:30", "holiday": "a 12:00, d 12:10"}.items()
        for n, (stop, time) in enumerate(call.split() for call in calls.split(", "))),
}

RAILML2 = """<railml><infrastructure><tracks>
<track id="main"><trackTopology><trackBegin pos="100"><openEnd id="west"/></trackBegin><trackEnd pos="5100"><openEnd id="east"/></trackEnd>
 <connections><switch id="s1" pos="2100"><connection id="a" ref="b" orientation="outgoing"/></switch>
  <switch id="s2" pos="2500"><connection id="c" ref="d" orientation="incoming"/></switch></connections>
 <crossSections><crossSection pos="2300" ocpRef="o"/></crossSections></trackTopology>
 <trackElements><speedChanges><speedChange pos="100" vMax="120" dir="up"/><speedChange pos="3600" vMax="60" dir="up"/></speedChanges>
  <gradientChanges><gradientChange pos="2500" slope="8"/></gradientChanges>
  <levelCrossings><levelCrossing id="Mill" pos="600"/></levelCrossings></trackElements></track>
<track id="loop"><trackTopology><trackBegin pos="0"><connection id="d" ref="c"/></trackBegin>
 <trackEnd pos="410"><connection id="b" ref="a"/></trackEnd></trackTopology></track>
</tracks><operationControlPoints><ocp id="o" name="Lee"/></operationControlPoints></infrastructure></railml>"""

RAILML3 = """<r:railML xmlns:r="https://www.railml.org/schemas/3.2"><r:netElement id="e1" length="2000"/><r:netElement id="e2" length="3000"/>
<r:netElement id="line"><r:elementCollectionOrdered><r:elementPart ref="e1"/><r:elementPart ref="e2"/></r:elementCollectionOrdered></r:netElement>
<r:netRelation positionOnA="1" positionOnB="0" navigability="Both"><r:elementA ref="e1"/><r:elementB ref="e2"/></r:netRelation>
<r:operationalPoint id="p"><r:name name="Moor"/><r:spotLocation netElementRef="e2" intrinsicCoord="0.5"/></r:operationalPoint>
<r:levelCrossingIS id="x"><r:spotLocation netElementRef="e1" pos="700"/></r:levelCrossingIS>
<r:speedSection maxSpeed="50"><r:linearLocation><r:associatedNetElement netElementRef="e1"/></r:linearLocation></r:speedSection></r:railML>"""

# Up leaves by Yard, where Second is waiting to enter.
SINGLE_TRACK = """railmesh: 1
segments: [{id: S1, length: 200}, {id: Siding, length: 200}, {id: S2, length: 5000}, {id: S3, length: 200}, {id: S4, length: 200}]
boxes: [{id: West, kind: portal, b: S1}, {id: Yard, kind: portal, b: Siding}, {id: P1, kind: point, a: [S1, Siding], b: S2},
        {id: P2, kind: point, a: S2, b: [S3, S4]}, {id: East, kind: portal, a: S3}, {id: Quay, kind: portal, a: S4}]
train_types: {id: dmu, length: 60, max_speed: 80, acceleration: 0.8}
trains:
  - {id: First, type: dmu, start: Yard, stops: Quay}
  - {id: Second, type: dmu, start: Yard, depart: 120, stops: Quay}
  - {id: Up, type: dmu, start: Quay, stops: Yard}
"""


def railjson(lengths, switches):
    """switches: [(type, {port: "track>" for its end or "<track" for its beginning})]."""
    port = lambda text: {"track": text.strip("<>"), "endpoint": "END" if text.endswith(">") else "BEGIN"}
    return json.dumps({"track_sections": [{"id": name, "length": length} for name, length in lengths.items()],
                       "switches": [{"id": f"W{n}", "switch_type": kind, "ports": {k: port(v) for k, v in ports.items()}}
                                    for n, (kind, ports) in enumerate(switches)]})


def point(toe, one, other):
    return "point_switch", {"A": toe, "B1": one, "B2": other}


class ImportTest(SystemTest):
    def imported(self, source, *options):
        self.out = self.scratch / "out.yaml"
        self.summary = self.result("import", source, "-o", self.out, *options)
        self.notes = "\n".join(self.summary["notes"])
        return yaml.safe_load(self.out.read_text())

    def refusal(self, source, *options):
        out = self.write("kept.yaml", "as it was")
        message = self.railmesh("import", source, "-o", out, *options, status=2).stderr
        self.assertEqual(out.read_text(), "as it was")
        return message

    def assert_runs(self):
        self.assertTrue(self.result("check", self.out)["deadlock_free"])
        run = self.result("sim", self.out)
        self.assertEqual((run["verdict"], run["finished"]), ("ok", self.summary["trains"]))

    def counts(self):
        return [self.summary[key] for key in ("points", "crossings", "stations", "trains")]

    def line(self):
        return self.write("line.osm", osm(NODES, WAYS))

    def feed(self, tables=FEED):
        with zipfile.ZipFile(self.scratch / "feed.zip", "w") as archive:
            for name, text in tables.items():
                archive.writestr("feed/" + name, "\ufeff" + text.replace("\n", "\r\n"))
        return self.scratch / "feed.zip"


class TrackTest(ImportTest):
    def test_a_map_becomes_a_line_with_opposing_trains(self):
        scenario = self.imported(self.line())
        self.assertEqual(self.counts(), [2, 1, 4, 2])
        self.assertAlmostEqual(self.summary["track_m"], 7400, delta=4)
        self.assertEqual(sum(s.get("station") == "Béck" for s in scenario["segments"]), 2)
        halt = next(s for s in scenario["segments"] if "halts" in s)
        towards_dale = scenario["name"] == "Ash to Dale"
        self.assertEqual((list(halt["halts"]), halt["speed"], halt["gradient"]), (["42"], 60, -10 if towards_dale else 10))
        self.assertIn("OpenStreetMap", scenario["credit"])
        self.assert_runs()

    def test_the_way_that_a_file_was_saved_makes_no_difference(self):
        clean, text = self.imported(self.line()), osm(NODES, WAYS)
        for saved in (text.encode("utf-16"), text.encode("latin-1"), ("\ufeff\n " + text).replace("\n", "\r\n").encode(),
                      text.replace('"rail"', '"Rail"').encode(), gzip.compress(text.encode())):
            (self.scratch / "saved").write_bytes(saved)
            self.assertEqual(self.imported(self.scratch / "saved"), clean)

    def test_from_and_to_cut_out_a_line_and_orient_it(self):
        self.assertEqual(self.imported(self.line(), "--from", "dale", "--to", "beck")["name"], "Dale to Béck")
        self.assertAlmostEqual(self.summary["track_m"], 4400, delta=4)
        self.assert_runs()
        self.assertIn('did you mean "Dale"', self.refusal(self.line(), "--from", "Dael", "--to", "Ash"))

    def test_a_wye_is_named_by_place(self):
        nodes = NODES | {20: (1500, 0, {}), 21: (2100, 0, {}), 22: (1700, 60, {}), 23: (1900, 60, {}), 24: (1800, 300, {}), 25: (1800, 600, {})}
        ways = [([1, 2, 3, 20, 21, 4, 5], {}), *WAYS[1:], ([20, 22, 24, 25], {}), ([21, 23, 24], {})]
        self.imported(self.write("wye.osm", osm(nodes, ways)))
        self.assertRegex(self.notes, r"near (Ash|Béck): it forms a wye.*--from")

    def test_a_ring_is_refused_with_a_way_forward(self):
        ring = self.write("ring.json", railjson(dict.fromkeys("abc", 900), [("link", {"A": f"{x}>", "B": f"<{y}"}) for x, y in ("ab", "bc", "ca")]))
        self.assertRegex(self.refusal(ring), "forms a ring.*--from")
        self.imported(ring, "--from", "a", "--to", "b")
        self.assertEqual(self.summary["track_m"], 1800)
        self.assert_runs()

    def test_a_crossover_between_tracks_of_unequal_length_is_no_ring(self):
        lengths = {"in": 500, "m1": 700, "m2": 200, "s1": 200, "s2": 720, "over": 40, "out": 500}
        switches = [point("in>", "<m1", "<s1"), point("m1>", "<m2", "<over"), point("<s2", "s1>", "over>"), point("<out", "m2>", "s2>")]
        self.imported(self.write("yard.json", railjson(lengths, switches)))
        self.assertEqual((self.summary["points"], self.summary["track_m"]), (4, sum(lengths.values())))

    def test_railml_2_gives_speeds_gradients_stations_and_portals(self):
        segments = self.imported(self.write("two.xml", RAILML2))["segments"]
        self.assertEqual([(s["length"], s["speed"], s.get("gradient", 0), s.get("station")) for s in segments],
                         [(2000, 120, 0, None), (400, 120, 0, "Lee"), (410, 80, 0, "Lee"), (1100, 120, 8, None), (1500, 60, 8, None)])
        self.assertEqual(self.counts(), [2, 1, 1, 2])
        self.assert_runs()

    def test_a_gradient_that_begins_within_a_segment_is_averaged_and_noted(self):
        slope = '<trackElements><gradientChange pos="0" slope="10"/><gradientChange pos="205" slope="0"/></trackElements>'
        segments = self.imported(self.write("two.xml", RAILML2.replace("</trackTopology></track>", f"</trackTopology>{slope}</track>")))["segments"]
        self.assertEqual([s["gradient"] for s in segments if s["length"] == 410], [-5])
        self.assertIn("Gave 1 segment the lowest speed limit and the mean gradient", self.notes)

    def test_railml_3_is_read_at_its_finest_level(self):
        segments = self.imported(self.write("three.xml", RAILML3))["segments"]
        self.assertEqual([(s["length"], s["speed"], s.get("halts")) for s in segments], [(2000, 50, None), (3000, 80, {"Moor": 1500})])
        self.assertEqual(self.summary["crossings"], 1)

    def test_bad_files_are_refused_for_their_cause(self):
        for text, cause in [("", "empty"), ("hello", "known format"), (osm(NODES, WAYS)[:-40], "bad:16: this is not valid"),
                            (osm(NODES, []), "no way is tagged"), (osm({}, WAYS), "without their nodes"),
                            ('<!DOCTYPE x [<!ENTITY a "b">]><railml>&a;</railml>', "entities"),
                            ("<railml>" + "<a>" * 500 + "</a>" * 500 + "</railml>", "nest deeper"), ('{"a":' * 500, "nest deeper"),
                            (RAILML2.replace('pos="410"', 'pos="4,1"'), 'bad:10: "pos" of <trackEnd> must be a number')]:
            with self.subTest(cause):
                self.assertIn(cause, self.refusal(self.write("bad", text)))


class TimetableTest(ImportTest):
    def test_trips_become_trains_at_the_feed_s_times(self):
        trains = self.imported(self.line(), "--timetable", self.feed())["trains"]
        calls = {t["id"]: [(s["at"], s["depart"]) for s in t["stops"][:-1]] for t in trains}
        self.assertEqual(calls, {"out": [("Ash", 27000), ("Béck", 27300), ("Dale", 28800), ("Béck", 29160), ("Ash", 29460)],
                                 "late": [("Béck", 87000), ("Dale", 87360)], "clash": [("Dale", 87000), ("42", 87180), ("Béck", 87360)]})
        self.assertRegex(self.notes, "Trips (late and clash|clash and late) cannot meet")
        self.assert_runs()

    def test_calls_that_belong_nowhere_are_named(self):
        self.imported(self.line(), "--timetable", self.feed())
        self.assertNotIn("stop_times.txt", self.notes)
        calls = FEED["stop_times.txt"].replace("out,b,1", "OUT,b,1").replace("clash,c,1", "clash,c,0")
        self.imported(self.line(), "--timetable", self.feed(FEED | {"stop_times.txt": calls}))
        self.assertIn("1 row of stop_times.txt whose trip_id is not in trips.txt, first in line 3.", self.notes)
        self.assertIn("1 row of stop_times.txt whose stop_sequence is used earlier in the trip, first in line 12.", self.notes)

    def test_the_date_chooses_the_trips(self):
        trains = self.imported(self.line(), "--timetable", self.feed(), "--date", "2024-05-01")["trains"]
        self.assertEqual([t["id"] for t in trains], ["holiday"])
        self.assertIn("no rail trip runs on Saturday", self.refusal(self.line(), "--timetable", self.feed(), "--date", "20240504"))


class SumoTest(ImportTest):
    def test_an_exported_network_imports_as_the_same_track(self):
        self.imported(self.write("two.xml", RAILML2.replace('<openEnd id="west"/>', "")))
        line = self.write("line.yaml", self.out.read_text().split("train_types:")[0])
        self.railmesh("export", "sumo", line, "-o", self.scratch / "sumo")
        self.imported(self.scratch / "sumo/line.net.xml")
        self.assertEqual((self.summary["points"], self.summary["track_m"]), (2, 5410))

    def test_an_edge_drawn_twice_is_not_the_twin_of_another(self):
        edges = [("a", 1, 2, "0,0 900,0", 20), ("-a", 2, 1, "900,0 0,0", 20), ("b", 2, 3, "900,0 1800,0", 20), ("again", 1, 2, "0,0 900,0", 5)]
        net = "".join(f'<edge id="{name}" from="{a}" to="{b}"><lane allow="rail" length="900" speed="{speed}" shape="{shape}"/></edge>'
                      for name, a, b, shape, speed in edges)
        segments = self.imported(self.write("net.xml", f'<net>{net}<connection from="a" to="b"/></net>'))["segments"]
        self.assertEqual([(s["length"], s["speed"]) for s in segments], [(900, 72), (900, 72)])

    def test_the_edges_outside_portals_are_not_imported_as_track(self):
        self.imported(self.write("two.xml", RAILML2))
        self.railmesh("export", "sumo", self.out, "-o", self.scratch / "sumo")
        self.imported(self.scratch / "sumo/line.net.xml")
        self.assertEqual((self.summary["track_m"], self.summary["trains"]), (5410, 2))

    def assert_sumo_brings_home(self, scenario, trains):
        self.railmesh("export", "sumo", scenario, "-o", self.scratch / "sumo")
        trips = self.scratch / "trips.xml"
        done = subprocess.run(["sumo", "-c", self.scratch / "sumo/run.sumocfg", "--tripinfo-output", trips], capture_output=True, text=True)
        self.assertEqual((done.returncode, done.stderr.count("Teleporting")), (0, 0), done.stderr)
        self.assertEqual(trips.read_text().count("<tripinfo "), trains)

    @unittest.skipUnless(shutil.which("sumo"), "needs sumo")
    def test_sumo_brings_every_train_home(self):
        for options in ([], ["--timetable", self.feed()]):
            self.imported(self.line(), *options)
            self.assert_sumo_brings_home(self.out, self.summary["trains"])

    @unittest.skipUnless(shutil.which("sumo"), "needs sumo")
    def test_a_train_waits_outside_the_portal_by_which_another_leaves(self):
        self.assert_sumo_brings_home(self.write("single.yaml", SINGLE_TRACK), 3)


class RealDataTest(ImportTest):
    def test_both_forms_of_the_isle_of_man_give_the_same_line(self):
        scenario = self.imported(self.shared("data/osm/isle-of-man-steam.osm"))
        self.assertEqual(self.imported(self.shared("data/osm/isle-of-man-steam.osm.pbf")), scenario)
        self.assertEqual(self.counts()[1:], [22, 11, 2])
        lengths, reach = {s["id"]: s["length"] for s in scenario["segments"]}, {}
        listed = lambda box, side: [box[side]] if isinstance(box.get(side), str) else box.get(side, [])
        for _ in lengths:
            for box in scenario["boxes"]:
                for after in listed(box, "b"):
                    reach[after] = lengths[after] + max((reach.get(s, 0) for s in listed(box, "a")), default=0)
        self.assertAlmostEqual(max(reach.values()), 24824, delta=25)
        splits = [box["b"] for box in scenario["boxes"] if len(listed(box, "b")) == 2]
        self.assertEqual(sum(box.get("a") in splits for box in scenario["boxes"]), 5)

    def test_every_track_file_runs_except_the_ring(self):
        for folder in ("osm", "railml", "railjson", "sumo"):
            for source in sorted(self.shared(f"data/{folder}").iterdir()):
                with self.subTest(source.name):
                    if source.name == "circle_infra.json":
                        self.assertIn("ring", self.refusal(source))
                    else:
                        self.imported(source)
                        self.assert_runs()

    def test_incofer_s_trips_cannot_all_meet(self):
        self.imported(self.shared("data/osm/incofer-routes.osm"), "--timetable", self.shared("data/gtfs/incofer.zip"))
        self.assertEqual(self.summary["trains"], 87)
        self.assertIn("cannot meet", self.notes)
