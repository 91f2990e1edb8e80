"""The control room and the reports, as a browser shows them."""
import contextlib
import http.client
import json
import os
import pty
import re
import signal
import socket
import subprocess
import unicodedata
import unittest

import zmq
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait

from browser import LAPTOP, PHONE, LiveRun, set_screen, start_browser
from daemon_support import DaemonTest, free_address, links, railway
from support import BIN, EXAMPLES

LINE = """
railmesh: 1
name: One loop
segments:
  - {id: S1, length: 3000}
  - {id: Lee.1, length: 300, station: Lee, direction: ab}
  - {id: Lee.2, length: 300, station: Lee, direction: ba}
  - {id: S2, length: 6000}
boxes:
  - {id: West, kind: portal, b: S1}
  - {id: P1, kind: point, a: S1, b: [Lee.1, Lee.2]}
  - {id: P2, kind: point, a: [Lee.1, Lee.2], b: S2}
  - {id: East, kind: portal, a: S2}
  - {id: X1, kind: crossing, across: {S1: 1200}}
train_types:
  - {id: dmu, length: 42, max_speed: 120, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1, brake_delay: 2}
trains:
  - {id: T1, type: dmu, start: West, stops: [{at: Lee, depart: 240}, East]}
  - {id: T2, type: dmu, start: East, stops: [Lee, West]}
"""
RUNAWAY = LINE + "faults: [{at: 60, kind: runaway, target: T1}]\n"
P1, T1 = '#panel [data-box="1"]', '#panel .train[data-node="5"]'
MARKUP = "</script><img src=x onerror=alert(1)>'&amp;"

OVERLAPS = """
const boxes = [...document.querySelectorAll("#panel .label")].map((label) => [label.textContent, label.getBBox()]);
const apart = (a, b) => a.x + a.width <= b.x || b.x + b.width <= a.x || a.y + a.height <= b.y + 1 || b.y + b.height <= a.y + 1;
return boxes.flatMap(([one, a], i) => boxes.slice(0, i).filter(([, b]) => !apart(a, b)).map(([other]) => [one, other]));
"""


class WebTest(DaemonTest):
    def live(self, *options, text=LINE, command="sim"):
        run = LiveRun(BIN, command, self.write("line.yaml", text), *options)
        self.addCleanup(run.stop)
        return run


class PageTest(WebTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = start_browser()
        cls.addClassCleanup(cls.browser.quit)

    def setUp(self):
        super().setUp()
        set_screen(self.browser, LAPTOP)

    def tearDown(self):
        self.browser.get("about:blank")
        errors = [entry for entry in self.browser.get_log("browser") if entry["source"] != "network"]
        self.assertEqual([entry["message"] for entry in errors if entry["level"] == "SEVERE"], [])

    def wait(self, condition):
        return WebDriverWait(self.browser, 60, 0.05, [StaleElementReferenceException]).until(lambda _: condition())

    def find(self, selector):
        return self.wait(lambda: self.browser.find_element(By.CSS_SELECTOR, selector))

    def text(self, selector):
        return self.browser.execute_script("return document.querySelector(arguments[0])?.textContent ?? ''", selector)

    def wait_for(self, selector, text):
        self.wait(lambda: text in self.text(selector))

    def open_report(self, scenario, status=0):
        self.railmesh("sim", scenario, "--report", self.scratch / "report.html", status=status)
        self.browser.set_network_conditions(offline=True, latency=0, throughput=0)
        self.addCleanup(self.browser.delete_network_conditions)
        self.browser.get((self.scratch / "report.html").as_uri())
        self.find("#inspector dl")

    def clock(self, time):
        return self.browser.execute_script("return import('#format.js').then(({clock}) => clock(arguments[0]))", time)

    def seek(self, time):
        self.browser.execute_script("""const slider = document.getElementById("slider");
            slider.value = arguments[0];
            slider.dispatchEvent(new Event("input", {bubbles: true}));""", time)
        self.wait_for("#clock", f"00:{time // 60:02}:{time % 60:02}")

    def test_trains_move_and_an_injected_crash_stops_one(self):
        run = self.live("--speed", "2")
        self.browser.get(run.url)
        start = self.find(T1).get_attribute("transform")
        self.find(P1 + " .target").click()
        Select(self.find("#lasts")).select_by_visible_text("for 30 min")
        self.wait_for("#inspector", "LOCKED_BY")
        self.find('[data-fault="crash"]').click()
        self.find(P1 + ' [data-trouble="down"]')

        Select(self.find("#speed")).select_by_visible_text("60×")
        self.wait(lambda: self.find(T1).get_attribute("transform") != start)
        Select(self.find("#subject")).select_by_visible_text("T1")
        self.wait(lambda: re.match(r"T1 waits for [^.]*P1", self.text("#inspector")))
        self.wait_for("#cab-aspect", "STOP")
        self.assertIn("crash at P1 begins", self.text("#log"))
        self.assertEqual(self.text(".verdict"), "safe")
        self.assertEqual(json.loads(run.stop())["faults_by_kind"], {"crash": 1})

    def test_real_daemons_show_their_reservations_and_can_be_crashed(self):
        run = self.live("--speed", "5", command="run")
        self.browser.get(run.url)
        self.wait_for("#inspector", "S1 at West, P1")
        self.wait_for("#cab-aspect", "GO")
        self.find('[data-fault="crash"]').click()
        self.find(T1 + ".down")
        self.wait(lambda: self.text("#cab-speed") == "0")

    def test_the_monitor_draws_a_deployed_line_from_statuses_and_takes_no_commands(self):
        monitor = self.daemon("monitor", "monitor", web=free_address()).start()
        self.browser.get(monitor.logs(r'url="(http[^"]+)"')[1])
        self.wait_for(".verdict", "7 silent")
        self.assertEqual(self.text("#inspector"), "✕ Silent.Nothing is known of it at this time.")
        self.assertEqual(self.find("#panel .point").get_attribute("data-lies"), "-1")
        self.assertEqual(self.clock(49 * 3600), "01:00:00")
        dealer = zmq.Context.instance().socket(zmq.DEALER)
        self.addCleanup(dealer.close, 0)
        dealer.connect("tcp://" + monitor.address)
        held = {"reserved": [railway.DIRECTION_AB]}
        status = {"train": 0, "commissioned": True, "segment": 1, "head": 300, "speed": 10, "revisions": [{}],
                  "links": [{"box": 3, "wants": {"claims": held}, "held": held}]}
        dealer.send(links.Telemetry(node={"train": 0}, track=monitor.track, life=1, sequence=1, oldest=1,
                                    train=status).SerializeToString())
        self.wait_for("#panel .train text", "T1 36")
        self.wait_for("#inspector", "S1 at 300 m")
        self.assertFalse(self.find("#controls").is_displayed() or self.find("#faults").is_displayed())
        self.assertEqual(403, self.browser.execute_async_script("""fetch("command", {method: "POST",
            headers: {"Content-Type": "application/json"}, body: '{"paused": true}'}).then((r) => arguments[0](r.status))"""))

    def test_a_paused_run_moves_only_by_steps(self):
        run = self.live("--speed", "0.001")
        self.browser.get(run.url)
        self.find(".verdict.ok")
        for clock in ("00:00:05", "00:00:10"):
            self.find("#step").click()
            self.wait_for("#clock", clock)
        self.wait_for("#play", "Play")
        self.find("#play").click()
        self.wait_for("#play", "Pause")

    def test_a_page_without_news_looks_stale_until_it_hears_again(self):
        run = self.live("--speed", "1")
        self.browser.get(run.url)
        self.find(".verdict.ok")
        run.process.send_signal(signal.SIGSTOP)
        self.find("#room.stale")
        self.assertEqual(self.text(".verdict"), "stale")
        run.process.send_signal(signal.SIGCONT)
        self.find("#room:not(.stale)")

    def test_the_page_shows_a_violation_and_outlives_the_run(self):
        run = self.live("--speed", "1", text=RUNAWAY)
        self.browser.get(run.url)
        self.find(".verdict.ok")
        Select(self.find("#speed")).select_by_visible_text("300×")
        self.find(".verdict.unsafe")
        self.wait_for("#notice", "The run ended")
        self.find("#panel .marked")
        self.assertEqual(run.process.wait(60), 1)

    def test_a_report_replays_with_no_network(self):
        self.open_report(self.write("line.yaml", LINE))
        self.seek(60)
        self.wait_for("#cab-aspect", "GO")
        self.assertEqual((self.text("#cab-speed"), self.text("#cab-permitted")), ("80", "80 km/h"))
        self.seek(280)
        self.wait_for("#inspector", "T1 waits for S2, which T2 holds")
        self.assertIn("T2", self.text("#inspector dl"))
        self.assertEqual(self.text("#cab-speed"), "0")
        self.seek(400)
        self.wait_for("#log", "T2 meets T1 at Lee")
        self.assertEqual(self.clock(49 * 3600), "49:00:00")
        self.assertRegex(self.text("main"), r"\d:\d\d: waits for S2, which T2 holds")
        self.assertEqual(self.browser.execute_script("return performance.getEntriesByType('resource').length"), 0)

    def test_a_train_off_the_radio_keeps_its_cab_whatever_else_ails_it(self):
        faults = "faults: [{at: 40, kind: partition, target: T1, for: 30}, {at: 40, kind: odometry_drift, target: T1}]\n"
        self.open_report(self.write("line.yaml", LINE + faults))
        Select(self.find("#subject")).select_by_visible_text("T1")
        self.seek(45)
        self.wait_for("#inspector", "Down: partition, odometry_drift.T1 runs")
        self.assertEqual(self.text("#cab-aspect"), "▲ GO")

    def test_a_report_opens_at_the_violation_and_charts_its_messages(self):
        self.open_report(self.write("line.yaml", RUNAWAY), status=1)
        self.find("#panel .marked")
        self.find(".still .marked")
        self.assertIn("runaway begins", self.text(".sequence"))
        self.assertIn("wants", self.text(".sequence"))

    def test_names_stay_text(self):
        text = RUNAWAY
        for name in ("One loop", "T1", "P2", "S2"):
            text = text.replace(name, json.dumps(name + MARKUP))
        self.open_report(self.write("line.yaml", text), status=1)
        self.assertEqual(self.text("h1"), "One loop" + MARKUP)
        self.assertIn("T1" + MARKUP, self.text("#roster"))
        self.assertEqual(self.browser.find_elements(By.TAG_NAME, "img"), [])

    def test_a_real_line_fits_a_laptop_and_a_phone_with_no_labels_overlapping(self):
        self.open_report(EXAMPLES / "isle-of-man.yaml")
        for screen, layout in ((LAPTOP, 1040), (PHONE, 360)):
            set_screen(self.browser, screen)
            self.find(f'#panel svg[viewBox^="0 0 {layout} "]')
            self.assertEqual(self.browser.execute_script(OVERLAPS), [])
            self.assertEqual(self.browser.execute_script("return document.documentElement.scrollWidth"), screen[0])


class ServerTest(WebTest):
    def ask(self, run, method, path, body=None, **headers):
        with contextlib.closing(http.client.HTTPConnection("127.0.0.1", run.port, timeout=60)) as connection:
            connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
            answer = connection.getresponse()
            return answer.status, answer.read().decode()

    def test_another_site_can_neither_read_nor_command(self):
        run = self.live("--speed", "1")
        pause, as_json = '{"paused": true}', {"Content_Type": "application/json"}
        self.assertEqual(self.ask(run, "GET", "/state", Host="other.example")[0], 403)
        self.assertEqual(self.ask(run, "GET", "/state", Sec_Fetch_Site="cross-site")[0], 403)
        self.assertEqual(self.ask(run, "POST", "/command", pause, Origin="http://other.example", **as_json)[0], 403)
        self.assertEqual(self.ask(run, "POST", "/command", pause, Content_Type="text/plain")[0], 403)
        self.assertEqual(self.ask(run, "POST", "/command", "{", **as_json)[0], 400)
        self.assertFalse(json.loads(self.ask(run, "GET", "/state")[1])["paused"])
        self.assertEqual(self.ask(run, "POST", "/command", pause, **as_json)[0], 200)
        self.assertTrue(json.loads(self.ask(run, "GET", "/state")[1])["paused"])

    def test_browsers_that_never_read_hold_up_neither_the_run_nor_others(self):
        run = self.live("--speed", "0.001")
        for _ in range(80):
            stalled = socket.create_connection(("127.0.0.1", run.port))
            self.addCleanup(stalled.close)
            stalled.sendall(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n" * 40)
        self.assertEqual(self.ask(run, "POST", "/command", '{"speed": 10000}', Content_Type="application/json")[0], 200)
        self.assertEqual(run.process.wait(60), 0)

    def test_onlookers_do_not_change_the_run(self):
        line = self.write("line.yaml", LINE)
        self.railmesh("sim", line, "--trace", self.scratch / "alone")
        self.railmesh("sim", line, "--trace", self.scratch / "watched", "--web", 0, "--speed", 5000,
                      "--report", self.scratch / "report.html")
        self.assertEqual((self.scratch / "alone").read_text(), (self.scratch / "watched").read_text())

    def test_a_busy_port_and_a_bad_report_path_are_refused_before_the_run(self):
        run = self.live("--speed", "1")
        line = self.scratch / "line.yaml"
        self.assertIn("free port", self.railmesh("sim", line, "--web", run.port, status=2).stderr)
        self.assertEqual(self.railmesh("sim", line, "--report", self.scratch / "none/r.html", status=2).stdout, "")
        both = self.scratch / "both"
        self.assertIn("overwrite the trace", self.railmesh("sim", line, "--trace", both, "--report", both, status=2).stderr)
        self.railmesh("sim", line, "--report", line, status=2)
        self.assertEqual(line.read_text(), LINE)


class TerminalTest(WebTest):
    def test_wide_letters_do_not_make_the_strip_wrap(self):
        line = self.write("line.yaml", LINE.replace("Lee", "五百羅漢").replace("One loop", "大雄山線" * 20))
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        with subprocess.Popen([BIN / "railmesh", "sim", line, "--speed", "500"], stdout=terminal, stderr=terminal):
            os.close(terminal)
            shown = b""
            while b"seed 1" not in shown:
                shown += os.read(screen, 65536)
        rows = [re.sub(r"\x1b\[\d*[A-Za-z]", "", row) for row in re.findall(r"(.*)\x1b\[K", shown.decode())]
        self.assertIn("五百羅漢", rows[4])
        widths = [sum(2 if unicodedata.east_asian_width(letter) == "W" else 1 for letter in row) for row in rows]
        self.assertLessEqual(max(widths), 80)


if __name__ == "__main__":
    unittest.main()
