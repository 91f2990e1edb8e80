"""An import loses no limit, gradient or crossing in silence, and brings in no track or trip that is not there."""
import json
import random
import re

from support import EXAMPLES, ROOT, SystemTest
from test_formats import DEGREE, FEED, NODES, RAILML2, RAILML3, WAYS, ImportTest, osm, point, railjson, station

CASES = ROOT / "tests/cases/files"


def case(name):
    return (CASES / name).read_text()


def straight(tags, node_tags=None):
    """6 km of one way, with a node in the middle."""
    nodes = {1: (0, 0, station("A")), 2: (3000, 0, node_tags or {}), 3: (6000, 0, station("C"))}
    return osm(nodes, [([1, 2, 3], tags)])


def limited(length, limits, halts=()):
    """One RailJSON track at 100 km/h, with limits as (from, to, km/h)."""
    sections = [{"id": f"v{n}", "speed_limit": kmh / 3.6, "track_ranges": [{"track": "t", "begin": a, "end": b}]}
                for n, (a, b, kmh) in enumerate([(0, length, 100), *limits])]
    stops = [{"id": f"H{at}", "parts": [{"track": "t", "position": at}]} for at in halts]
    return json.dumps({"track_sections": [{"id": "t", "length": length}], "speed_sections": sections,
                       "operational_points": stops})


class LossTest(ImportTest):
    def of_text(self, text, *options):
        return self.imported(self.write("source", text), *options)

    def speeds(self, scenario):
        return [(s["length"], s["speed"]) for s in scenario["segments"]]

    def crossings(self, scenario):
        return [box["across"] for box in scenario["boxes"] if box["kind"] == "crossing"]

    def trace(self):
        self.railmesh("sim", self.out, "--trace", self.scratch / "trace.jsonl")
        return [json.loads(line) for line in (self.scratch / "trace.jsonl").read_text().splitlines()]


class SlipTest(SystemTest):
    def test_a_dotted_time_draws_a_warning_from_every_command(self):
        for command in ("check", "sim", "verify"):
            warnings = self.railmesh(command, CASES / "dotted-time.yaml", "--json").stderr
            self.assertRegex(warnings, r'dotted-time.yaml:5: "depart" is 09.50.*9.5 seconds.*09:50')
            self.assertNotIn("1011", warnings)

    def test_times_that_run_backwards_are_a_finding(self):
        findings = self.result("check", CASES / "times-backwards.yaml", status=1)["findings"]
        self.assertEqual([finding["rule"] for finding in findings], ["time-order"])

    def test_a_blank_value_in_a_site_is_refused(self):
        done = self.railmesh("deploy", EXAMPLES / "bench.yaml", "-o", self.scratch / "site",
                             "--site", CASES / "site-blank-value.yaml", status=2)
        self.assertIn('site-blank-value.yaml:14: "wheel_pulses" has no value', done.stderr)

    def test_old_dates_fail_a_rule_that_wants_new_ones(self):
        result = self.result("check", EXAMPLES / "bench.yaml", "--rules", CASES / "dates/rules.yaml", status=1)
        self.assertEqual([finding["rule"] for finding in result["findings"]], ["inspected"] * 2)


class LimitTest(LossTest):
    def test_a_short_limit_gets_a_segment_of_its_own(self):
        for length, limits, halts, expected in [
                (6000, [(3000, 3020, 20)], [], [(2960, 100), (100, 20), (2940, 100)]),
                (6000, [(3000, 3200, 20)], [3050], [(2900, 100), (300, 20), (2800, 100)]),
                (6000, [(30, 60, 20), (5990, 6000, 40)], [], [(100, 20), (5800, 100), (100, 40)]),
                (6000, [(1000, 1200, 20), (1400, 1600, 60)], [], [(1000, 100), (200, 20), (400, 60), (4400, 100)]),
                (1100, [(500, 520, 10)], [], [(460, 100), (100, 10), (540, 100)])]:
            with self.subTest(limits):
                self.assertEqual(self.speeds(self.of_text(limited(length, limits, halts))), expected)

    def test_no_place_gets_more_than_its_limit_and_none_far_from_a_limit_gets_less(self):
        for seed in range(40):
            dice = random.Random(seed)
            starts = [dice.randrange(7990) for _ in range(dice.randint(1, 6))]
            limits = [(at, min(8000, at + dice.choice([5, 60, 250, 900])), dice.choice([10, 30, 60])) for at in starts]
            scenario = self.of_text(limited(8000, limits, [dice.randrange(1000, 7000)]))
            end = 0
            for length, speed in self.speeds(scenario):
                start, end = end, end + length
                within = [kmh for a, b, kmh in limits if a < end - 2 and b > start + 2]
                self.assertLessEqual(speed, min(within, default=100), seed)
                for at in range(start, end, 50):
                    near = [kmh for a, b, kmh in limits if a - 600 < at < b + 600]
                    self.assertGreaterEqual(speed, min(near, default=100), seed)
            self.assert_runs()

    def test_a_limit_that_is_spread_is_named(self):
        self.assertEqual(self.speeds(self.of_text(limited(6000, [(1000, 1010, 3)])))[1], (100, 3))
        self.assertIn("t.2 (3 to 100 km/h)", self.notes)

    def test_limits_by_route_are_applied_and_limits_by_tag_are_noted(self):
        scenario = self.imported(CASES / "further-speed-limits.json")
        self.assertEqual(self.speeds(scenario), [(1000, 100), (1000, 30), (4000, 100)])
        self.assertRegex(self.notes, r"on_routes.*30 km/h in b")
        self.assertRegex(self.notes, r"speed_limit_by_tag.*60 km/h for MA100 in a")

    def test_a_turnout_limits_its_branch_and_mileage_places_a_crossing(self):
        scenario = self.imported(CASES / "turnout-speed-and-mileage.xml", "--whole")
        self.assertEqual({s["id"]: s["speed"] for s in scenario["segments"]}, {"a": 100, "b": 100, "c": 30, "c.2": 100})
        self.assertEqual(self.crossings(scenario), [{"a": 300}])

    def test_mileage_places_a_limit_and_a_temporary_one_is_left_to_the_operator(self):
        def section(more):
            ends = "".join(f'<linearCoordinate{end} positioningSystemRef="km" measure="{at}"/>'
                           for end, at in (("Begin", 1000), ("End", 1500)))
            return case("turnout-speed-and-mileage.xml").replace("</speeds>", (
                f'<speedSection id="works" maxSpeed="20" {more}><linearLocation>'
                f'<associatedNetElement netElementRef="a">{ends}</associatedNetElement>'
                "</linearLocation></speedSection></speeds>"))
        self.assertEqual(self.speeds(self.of_text(section("")))[:3], [(1000, 100), (500, 20), (2500, 100)])
        self.assertEqual(self.speeds(self.of_text(section('isTemporary="true"')))[0], (4000, 100))
        self.assertRegex(self.notes, "temporary limits.*20 km/h of works")

    def test_a_turnout_s_limit_is_read_in_railml_2_and_openstreetmap(self):
        segments = self.of_text(RAILML2.replace('id="a" ref="b"', 'id="a" ref="b" maxSpeed="40"'))["segments"]
        self.assertEqual([s["speed"] for s in segments if s.get("station")], [120, 40])
        switch = (3000, 0, {"railway": "switch", "railway:maxspeed:diverging": "25"})
        segments = self.of_text(osm(NODES | {4: switch}, WAYS))["segments"]
        self.assertEqual([s["speed"] for s in segments if s.get("station") == "Béck"], [80, 25])

    def test_what_is_not_used_is_named(self):
        signal = '<signal id="S9" pos="900"><speed vMax="35"/></signal></trackElements>'
        lost = '<r:speedSection id="lost" maxSpeed="10"/><r:levelCrossingIS id="nowhere"/></r:railML>'
        road = '<way id="9"><nd ref="2"/><nd ref="77"/><tag k="highway" v="residential"/></way></osm>'
        for text, note in [(straight({"maxspeed:conditional": "20 @ wet"}), 'conditional.*"20 @ wet" on way 1'),
                           (straight({"maxspeed": "signals"}), 'maxspeed.*"signals" on way 1'),
                           (straight({"incline": "up"}), 'incline.*"up" on way 1'),
                           (straight({}, {"maxspeed": "10"}), 'maxspeed.*"10" on node 2'),
                           (straight({}, {"crossing:barrier": "half"}), "no level crossing.*node 2"),
                           (straight({}).replace("</osm>", road), "a road meets the track.*node 2"),
                           (RAILML2.replace("</trackElements>", signal), "<speed>.*vMax=35 of S9"),
                           (RAILML2.replace('pos="600"', 'pos="9000"'), "outside their track.*Mill on main"),
                           (RAILML3.replace("</r:railML>", lost), "(?s)levelCrossingIS.*nowhere.*maxSpeed=10 of lost"),
                           (RAILML3.replace(' pos="700"', ""), "took the middle.*x")]:
            with self.subTest(note):
                self.of_text(text)
                self.assertRegex(self.notes, note)


class GradientAndCrossingTest(LossTest):
    def test_an_incline_is_read_in_each_of_its_units(self):
        segments = self.imported(CASES / "incline-in-degrees.osm")["segments"]
        self.assertEqual({(s["gradient"], s["speed"]) for s in segments}, {(-34.9, 5)})
        for incline in ("2.5%", "2,5 %", "25‰", "1:40", "1 in 40"):
            self.assertEqual({s["gradient"] for s in self.of_text(straight({"incline": incline}))["segments"]}, {25})

    def test_a_hill_within_a_sumo_edge_is_kept(self):
        lane = '<lane allow="rail" length="4000" speed="20" shape="0,0 2000,0,20 4000,0"/>'
        segments = self.of_text(f'<net><edge id="a" from="1" to="2">{lane}</edge></net>')["segments"]
        self.assertEqual([(s["length"], s["gradient"]) for s in segments], [(2000, 10), (2000, -10)])

    def test_each_way_of_marking_a_crossing_gives_one(self):
        for text in (case("tram-crossing.osm"), straight({}, {"railway": "level_crossing;switch"}),
                     straight({}, {"railway": "level_crossing", "railway:switch": "default"})):
            self.assertEqual(len(self.crossings(self.of_text(text))), 1)

    def test_a_crossing_s_signal_is_no_crossing(self):
        scenario = self.imported(CASES / "crossing-inside-signal.railml")
        [[(segment, at)]] = [across.items() for across in self.crossings(scenario)]
        before = [s["length"] for s in scenario["segments"]][:[s["id"] for s in scenario["segments"]].index(segment)]
        self.assertEqual(sum(before) + at, 1500)


class TrackThatIsThereTest(LossTest):
    def test_a_line_that_is_all_disused_is_refused_with_its_length(self):
        self.assertIn("6672 m of disused track: way 1", self.refusal(CASES / "disused.osm"))

    def test_a_way_deleted_in_an_editor_is_left_out(self):
        self.imported(CASES / "deleted-in-josm.osm")
        self.assertEqual(self.summary["points"], 0)
        self.assertRegex(self.notes, r"Left out 39\d m of deleted track: way 103")

    def test_a_loop_that_is_out_of_use_is_left_out_with_its_length(self):
        def loop(tags):
            return osm(NODES, [*WAYS[:2], ([4, 6, 7, 5], tags)])
        closed = RAILML2.replace('<track id="loop">', '<track id="loop"><states><state status="closed"/></states>')
        state = '<elementState refersToElement="c" value="planned"/></infrastructure>'
        planned = case("turnout-speed-and-mileage.xml").replace("</infrastructure>", state)
        for text, note in [(loop({"disused": "yes"}), "401 m of disused"),
                           (loop({"railway": "razed"}), "401 m of razed"),
                           (loop({"operational_status": "closed"}), "401 m of closed"),
                           (loop({"abandoned:railway": "rail"}), "401 m of abandoned"),
                           (loop({"construction": "yes"}), "401 m of unfinished"), (closed, "410 m of closed"),
                           (planned, "900 m of planned")]:
            with self.subTest(note):
                self.of_text(text, "--whole")
                self.assertEqual(self.summary["points"], 0)
                self.assertIn(note, self.notes)
                self.assert_runs()
        self.of_text(loop({"abandoned:railway": "narrow_gauge"}))
        self.assertEqual(self.summary["points"], 2)

    def test_a_tiny_way_at_a_point_does_not_lose_the_loop(self):
        segments = self.imported(CASES / "tiny-way-at-point.osm")["segments"]
        self.assertEqual([s.get("station") for s in segments].count("Mid"), 2)
        self.assertNotIn("Left out", self.notes)

    def test_each_train_takes_its_usual_track(self):
        scenario = self.imported(CASES / "preferred-direction.osm")
        self.assertEqual(scenario["name"], "Aston to Brook")
        first, second = next(box["b"] for box in scenario["boxes"] if isinstance(box.get("b"), list))
        taken = {(line["heading"], segment) for line in self.trace() if line["event"] == "position"
                 for segment in line["segments"] if segment in (first, second)}
        self.assertEqual(taken, {("ba", first), ("ab", second)})

    def test_single_track_stays_two_way_whatever_is_usual(self):
        segments = self.of_text(straight({"railway:preferred_direction": "forward"}))["segments"]
        self.assertEqual({s.get("direction") for s in segments}, {None})

    def test_whole_keeps_the_part_with_most_track(self):
        lengths = {"alone": 3000, "in": 500, "a": 1000, "b": 500, "c": 900, "d": 800}
        text = railjson(lengths, [point("in>", "<a", "<b"), point("b>", "<c", "<d")])
        self.of_text(text, "--whole")
        self.assertEqual((self.summary["points"], self.summary["track_m"]), (2, 3700))
        self.assertIn("Left out 3000 m of track at alone: a separate piece of railway", self.notes)

    def test_dropped_track_is_called_what_it_is(self):
        lengths = {"m1": 3000, "m2": 3000, "m3": 9000, "spur": 200, "branch": 4000}
        self.of_text(railjson(lengths, [point("m1>", "<m2", "<spur"), point("m2>", "<m3", "<branch")]))
        self.assertRegex(self.notes, "(?s)Left out 4000 m[^\n]*a branch.*Left out 200 m[^\n]*a siding")

    def test_whole_keeps_the_points_of_a_real_port(self):
        self.imported(self.shared("data/sumo/brunswick-port.net.xml"), "--whole")
        self.assertGreater(self.summary["points"], 30)
        self.assert_runs()


class ClearanceTest(LossTest):
    def clearances(self, text, *options):
        scenario = self.of_text(text, *options)
        self.assert_runs()
        return sorted(box["clearance"] for box in scenario["boxes"] if box["kind"] == "point")

    def loop(self, tags, more_nodes=None):
        """The loop leaves at 6 in 50 at one end, and at 6 in 100 at the other."""
        return osm(NODES | {7: (3300, 6, {})} | (more_nodes or {}), [(refs, own | tags) for refs, own in WAYS])

    def test_it_is_measured_to_where_the_tracks_are_far_enough_apart(self):
        self.assertEqual(self.clearances(self.loop({})), [30, 59])
        self.assertEqual(self.clearances(self.loop({"gauge": "750"})), [24, 47])
        self.assertEqual(self.clearances(self.loop({"gauge": "750"}, {7: (3200, 6, {})})), [24, 60])

    def test_the_source_s_own_marks_come_first(self):
        mark = {"railway": "signal", "railway:signal:fouling_point": "yes"}
        self.assertEqual(self.clearances(self.loop({}, {6: (3050, 6, mark)})), [51, 59])
        self.assertEqual(self.clearances(RAILML2.replace('id="s1"', 'id="s1" clearance="55"')), [40, 55])
        detector = ('<trainDetectionElement type="clearancePoint"><spotLocation netElementRef="c" pos="62"/>'
                    "</trainDetectionElement>")
        text = case("turnout-speed-and-mileage.xml").replace("</switchesIS>", "</switchesIS>" + detector)
        self.assertEqual(self.clearances(text, "--whole"), [62])

    def test_it_is_assumed_where_the_source_has_no_geometry_or_only_a_diagram(self):
        self.assertEqual(self.clearances(RAILML2), [40, 40])
        self.assertRegex(self.notes, r"Assumed a clearance of 40 m .*Lee.A, Lee.B")
        diagram = {6: (3020, 20, {}), 7: (3380, 20, {})}
        self.assertEqual(self.clearances(self.loop({"railway": "narrow_gauge"}, diagram)), [20, 20])

    def test_the_points_of_slips_and_made_up_sidings_have_one_too(self):
        slip = ("double_slip_switch", {"A1": "a>", "A2": "b>", "B1": "<c", "B2": "<d"})
        self.assertEqual(self.clearances(railjson(dict.fromkeys("abcd", 500), [slip])), [40, 40])
        self.assertEqual(self.clearances(self.loop({}), "--timetable", self.feed()), [30, 40, 59])
        self.assertEqual(self.clearances(self.loop({"gauge": "750"}), "--timetable", self.feed()), [20, 24, 47])

    def test_a_line_at_walking_pace_down_a_slope_gets_a_train_that_can_run_it(self):
        self.imported(CASES / "incline-in-degrees.osm")
        self.assert_runs()


class TripsThatRunThereTest(LossTest):
    def of_case(self, name, *options):
        return self.imported(CASES / f"{name}.osm", "--timetable", CASES / f"{name}.gtfs", *options)

    def test_a_trip_of_an_unknown_service_is_named(self):
        self.of_case("unknown-service", "--date", "2024-05-06")
        self.assertRegex(self.notes, r'service_id is in neither.*t1 \("WK"\)')

    def test_a_trip_passes_where_it_neither_picks_up_nor_sets_down(self):
        self.of_case("passing-call")
        self.assertEqual([line["at"] for line in self.trace() if line["event"] == "arrive"], ["A", "C"])

    def test_a_close_headway_gets_its_boundaries_and_the_trains_keep_time(self):
        scenario = self.of_case("frequent")
        self.assertRegex(self.notes, r"Added \d boundaries.*headway of 240 s")
        due = {(t["id"], s["at"]): s["depart"] for t in scenario["trains"] for s in t["stops"][:-1]}
        late = [line["t"] - due[line["train"], line["at"]] for line in self.trace() if line["event"] == "depart"]
        self.assertEqual(len(late), 120)
        self.assertLess(max(late), 30)
        worst = re.search(r"120 of 120 departures were on time.*the worst (\d+) s", self.notes)
        self.assertAlmostEqual(int(worst[1]), max(late), delta=1)

    def test_a_headway_is_also_kept_on_track_that_is_not_marked_one_way(self):
        double = case("frequent.osm").replace('<tag k="oneway" v="yes"/>', "")
        for text in (double, re.sub('<way id="3">.*', "", double)):
            self.of_text(text, "--timetable", CASES / "frequent.gtfs")
            self.assertIn("120 of 120 departures were on time", self.notes)

    def with_trip(self, route_type, calls, stops, shape=()):
        """The trains, with a further trip "x" in the feed. stops: {id: (name, east, north)}."""
        feed = FEED | {
            "routes.txt": FEED["routes.txt"] + f"m,{route_type}\n",
            "trips.txt": FEED["trips.txt"].replace("block_id", "block_id,shape_id") + "m,w,x,,s\n",
            "stops.txt": FEED["stops.txt"] + "".join(f"{key},{name},{y / DEGREE},{x / DEGREE}\n"
                                                     for key, (name, x, y) in stops.items()),
            "stop_times.txt": FEED["stop_times.txt"] + "".join(f"x,{stop},{n},15:{n}0,15:{n}0\n"
                                                               for n, stop in enumerate(calls)),
            "shapes.txt": "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n" + "".join(
                f"s,{y / DEGREE},{x / DEGREE},{n}\n" for n, (x, y) in enumerate(shape))}
        return [train["id"] for train in self.imported(self.line(), "--timetable", self.feed(feed))["trains"]]

    def test_a_trip_that_only_shares_stations_is_left_out(self):
        for why, trip in {"namesakes": (2, "pq", {"p": ("Ash", 0, 9000), "q": ("Dale", 7000, 9000)}),
                          "stops elsewhere": (2, "apd", {"p": ("Park", 3000, 900)}),
                          "its shape": (2, "ad", {}, [(55, 0), (2000, 700), (5000, 700), (6950, 0)]),
                          "a metro": (1, "apbz", {"p": ("Park", 1500, 150)})}.items():
            with self.subTest(why):
                self.assertNotIn("x", self.with_trip(*trip))
                self.assertRegex(self.notes, r"Left out trips that .*\bx\b")
                self.assertEqual(self.summary["stations"], 4)

    def test_a_trip_that_does_run_there_is_kept(self):
        for why, trip in {"one stop misplaced": (2, "apd", {"p": ("Park", 2000, 300)}),
                          "its shape": (2, "ad", {}, [(55, 0), (2000, 20), (5000, -20), (6950, 0)]),
                          "called a tram": (0, "abd", {})}.items():
            with self.subTest(why):
                self.assertIn("x", self.with_trip(*trip))

    def test_a_feed_alone_is_told_what_track_data_to_get(self):
        for arguments in ([self.feed()], [CASES / "frequent.gtfs"], ["--timetable", self.feed()]):
            message = self.railmesh("import", *arguments, "-o", self.scratch / "out.yaml", status=2).stderr
            self.assertRegex(message, "a feed has no track data.*OpenStreetMap.*for the box.*--timetable")
