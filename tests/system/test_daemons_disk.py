"""Daemons on flash that is slow, fails, turns read-only or loses its power."""
import os
import queue
import re
import shlex
import shutil
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import flash
from cab import BLOCKED, BRAKE, SIDING, TRACTION, Cab
from daemon_support import T2, DaemonTest, node, railway, request, until
from support import BIN

CUTS = int(os.environ.get("RAILMESH_POWER_CUTS", 30))


def holds_s1(reply):
    return reply.held.reserved[0] == railway.DIRECTION_AB


class FlashTest(DaemonTest):
    def setUp(self):
        super().setUp()
        self.library = flash.build(self.scratch)

    def on_flash(self, daemon):
        flash.settle(daemon.folder)
        return self.start_on_flash(daemon)

    def start_on_flash(self, daemon):
        return daemon.start(env={**os.environ, "LD_PRELOAD": str(self.library), "FLASH_ORDERS": str(self.scratch)})

    def order(self, name):
        (self.scratch / name).touch()

    def lift(self, name):
        (self.scratch / name).unlink()


class Boxes(FlashTest):
    def granted(self):
        box = self.on_flash(self.daemon().set_up())
        self.assertTrue(holds_s1(*box.exchange(request())))
        return box

    def assertBlank(self, box, why):
        self.assertFalse(box.start().status().box.commissioned)
        box.logs(f"event=journal_damaged.*{why}")

    def test_a_power_cut_that_spoils_the_tail_of_the_log_is_noticed(self):
        box = self.granted()
        box.kill()
        flash.cut_power(box.folder)
        log = box.folder / "journal.db-wal"
        log.write_bytes(log.read_bytes()[:-100] + 100 * b"\xff")
        self.assertBlank(box, "lost its latest entries")

    def test_a_power_cut_that_spoils_nothing_costs_nothing(self):
        box = self.granted()
        box.kill()
        flash.cut_power(box.folder)
        self.assertEqual(box.start().exchange(request(train=T2))[0].obstacle, railway.OBSTACLE_TRAIN)

    def test_a_backup_is_not_trusted_for_want_of_a_witness(self):
        box = self.daemon().set_up()
        shutil.copy(box.journal, self.scratch / "backup")
        box.start().exchange(request())
        box.kill()
        for name in ["journal.db-wal", "journal.db-shm", "journal.db.lock"]:
            (box.folder / name).unlink()
        shutil.copy(self.scratch / "backup", box.journal)
        self.assertBlank(box, "witness")

    def test_what_is_granted_after_a_failed_sync_outlasts_a_power_cut(self):
        box = self.granted()
        self.order("fail")
        with self.assertRefused("ABORTED", "journal"):
            box.order(node.Order(by="Ada", box={"set_limit": {"track": 1, "limit": 5}}))
        box.kill()  # the next process is shown pages that never reached the flash
        self.lift("fail")
        self.start_on_flash(box)
        self.assertEqual(box.order(node.Order(by="Ada", box={"set_blocked": {"track": 1, "blocked": True}})), "")
        box.kill()
        flash.cut_power(box.folder)
        status = box.start().status().box
        self.assertEqual((status.commissioned, len(status.records), status.rules[1].blocked), (True, 1, True))

    def test_files_that_are_deleted_under_a_running_box_are_noticed(self):
        for name, survives in [("journal.db.lock", True), ("journal.db-wal", True), ("journal.db", False)]:
            box = self.daemon(folder=name).set_up().start()
            box.exchange(request())
            (box.folder / name).unlink()
            box.logs(f"event=journal_failure.*{name} was deleted")
            box.logs("event=journal_recovered")
            box.kill()
            status = box.start().status().box
            self.assertEqual((status.commissioned, len(status.records)), (survives, int(survives)), name)

    def test_a_slow_save_does_not_take_a_confirmation_back(self):
        controller = Cab()
        controller.registers[1:3], controller.registers[8] = (1, 2), 1  # at the trackside, with its point in place
        box = self.on_flash(self.daemon(field={"modbus": {"address": controller.address, "timeout": 30}}).set_up())
        lock = request()
        lock.wants.claims.lock.SetInParent()
        until(lambda: box.exchange(lock)[0].HasField("confirmed"))
        requests = queue.SimpleQueue()
        with box.channel() as line, ThreadPoolExecutor() as calls:
            self.addCleanup(requests.put, None)
            exchange = line.stream_stream("/railmesh.v1.Radio/Exchange", None, railway.Reply.FromString)
            replies = exchange(iter(requests.get, None), metadata=[("railmesh-track", box.track)], timeout=120)
            requests.put(lock.SerializeToString())
            next(replies)
            self.order("stall")
            calls.submit(box.order, node.Order(by="Ada", box={"set_limit": {"track": 1, "limit": 5}}))
            until((self.scratch / "stalled").exists)
            requests.put(lock.SerializeToString())
            time.sleep(1)
            self.lift("stall")
            self.assertTrue(all(next(replies).HasField("confirmed") for _ in range(2)))

    def test_a_box_that_starts_on_a_read_only_disk_says_so_and_waits(self):
        self.order("read-only")
        box = self.on_flash(self.daemon().set_up())
        self.assertIn(railway.ALARM_JOURNAL_FAILURE, box.status().box.alarms)
        self.assertIn("Read-only file system", box.status().trouble)
        self.lift("read-only")
        box.logs("event=journal_recovered")
        self.assertTrue(holds_s1(*box.exchange(request())))


class Trains(FlashTest):
    """A sync lasts for as long as the test likes, so nothing here depends on how fast the machine is."""

    def setUp(self):
        super().setUp()
        self.cab = Cab()
        self.train = self.on_flash(self.daemon(
            "T1", "tcc", scenario=self.write("line.yaml", SIDING), peers={"J": self.daemon("J").address},
            field={"modbus": {"address": self.cab.address, "timeout": 30}}).set_up())
        self.calls = self.enterContext(ThreadPoolExecutor())
        self.addCleanup((self.scratch / "stall").unlink, missing_ok=True)
        until(lambda: TRACTION in self.cab.drives)

    def command_while_the_disk_stalls(self, command):
        self.order("stall")
        answer = self.calls.submit(self.train.order, node.Order(by="Ada", train={command: {}}))
        until((self.scratch / "stalled").exists)
        return answer

    def test_supervision_keeps_its_cycle_while_a_save_is_under_way(self):
        self.cab.set_speed(10)
        answer = self.command_while_the_disk_stalls("resume")
        self.assertEqual(self.cab.next_drives(8), {TRACTION})
        self.cab.set_speed(20)
        self.assertEqual(self.cab.next_drives(1), {BRAKE})
        self.assertFalse(answer.done())
        self.lift("stall")
        self.assertEqual(answer.result(), "")

    def test_a_train_sets_off_only_once_its_journal_says_that_it_may(self):
        self.assertEqual(self.train.order(node.Order(by="Ada", train={"hold": {}})), "")
        answer = self.command_while_the_disk_stalls("resume")
        self.assertEqual(self.cab.next_drives(8), {BLOCKED})
        self.assertTrue(self.train.status().train.held)
        self.lift("stall")
        self.assertEqual(answer.result(), "")
        until(lambda: self.cab.drives[-1] == TRACTION)
        self.assertNotIn(BRAKE, self.cab.drives[self.cab.drives.index(TRACTION):])

    def test_a_hold_takes_effect_before_it_is_saved(self):
        self.command_while_the_disk_stalls("hold")
        self.assertEqual(self.cab.next_drives(3), {BLOCKED})

    def test_a_save_that_fails_in_the_background_stops_the_commands(self):
        self.order("fail")
        with self.assertRefused("ABORTED", "journal"):
            self.train.order(node.Order(by="Ada", train={"resume": {}}))
        commands = len(self.cab.drives)
        self.assertIn(railway.ALARM_JOURNAL_FAILURE, self.train.status().train.alarms)
        self.assertEqual(len(self.cab.drives), commands)
        self.lift("fail")
        self.train.logs("event=journal_recovered")


class PowerCuts(FlashTest):
    """RAILMESH_POWER_CUTS says how many, at least. scripts/test-boards asks for 1,000."""

    def stand_in(self, program):
        command = shlex.join(map(str, [sys.executable, "-B", flash.__file__, self.library, BIN / program]))
        script = self.write(program, f'#!/bin/sh\nexec {command} "$@"\n')
        script.chmod(0o755)
        return script

    def test_under_running_trains_they_lose_no_save_unnoticed(self):
        line = self.line("settings: {operator_delay: 20}\n")
        programs = {id: self.stand_in("railmesh-switchbox") for id in ["J1", "X1", "P1", "P2", "J2"]}
        programs |= {id: self.stand_in("railmesh-tcc") for id in ["T1", "T2"]}
        state, trace = self.scratch / "state", self.scratch / "trace.jsonl"
        cuts = losses = blanks = 0
        while cuts < CUTS:
            result = self.result("run", line, "--speed", 10_000, "--state-dir", state, "--trace", trace,
                                 *(f"--program={id}={script}" for id, script in programs.items()), timeout=900)
            self.assertEqual((result["verdict"], result["finished"], result["violations"]), ("ok", 2, []))
            self.audit(line, trace)
            for log in (file.read_text() for file in state.glob("nodes/*/log")):
                for until_ready in re.findall(r"(?s)lost=True(.*?)event=ready", log):
                    self.assertIn("event=journal_damaged", until_ready, log)
                cuts += log.count("power_cut")
                losses += log.count("lost=True")
                blanks += log.count("event=journal_damaged")
        print(f"\n{cuts} power cuts; {losses} lost a finished save; {blanks} journals were set aside", file=sys.stderr)
