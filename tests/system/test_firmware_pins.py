"""The shipped image in an emulator, as on a board: its own clock, its GPIO pins, and Modbus RTU on its serial port."""
import contextlib
import json
import re
import signal
import socket
import subprocess
import time
import unittest

import support
from firmware_boards import STM32, Board, require_emulator

RELEASE_BRAKE, ALLOW_TRACTION, REVERSER_AB = 1, 2, 4
MOTOR_TO_SECOND, RED, BELL, HOLD_BARRIERS = 2, 8, 16, 32


class PinsTest(support.SystemTest):
    def setUp(self):
        super().setUp()
        require_emulator(self)

    def eventually(self, probe, expected):
        deadline = time.monotonic() + 60
        while (seen := probe()) != expected and time.monotonic() < deadline:
            time.sleep(0.01)
        self.assertEqual(seen, expected)

    def test_a_train_counts_pulses_and_brakes_when_the_commands_stop(self):
        board = Board(self, high_pins=[Board.RIG])
        self.assertEqual(board.status()[:2], (1, 2))
        self.assertEqual(board.outputs(), 0)
        self.eventually(lambda: board.command(200, 2, 1) or board.outputs(),
                        RELEASE_BRAKE | ALLOW_TRACTION | REVERSER_AB)
        self.eventually(board.outputs, REVERSER_AB)

        for count in range(1, 4):
            board.set(1, Board.WHEEL_A[0])
            self.eventually(lambda: board.status()[11], count)
            board.set(0, Board.WHEEL_A[0])
        board.send_beacon(77)
        self.eventually(lambda: board.status()[14:21], (1, 0, 77, 0, 0, 0, 3))

        board.set(1, Board.CONTACTS[1], Board.WHEEL_A[0])
        self.eventually(lambda: board.status()[21:23], (0, 1))

    def test_a_box_throws_its_point_and_counts_a_train_with_no_daemon(self):
        board = Board(self, high_pins=[Board.ROLE, Board.RIG, *Board.NO_VEHICLE, Board.CONTACTS[0], Board.CONTACTS[2]])
        self.eventually(lambda: board.status()[8], 1)
        self.eventually(board.outputs, BELL | RED | HOLD_BARRIERS)
        board.command(100, 2, 1)
        self.eventually(board.outputs, MOTOR_TO_SECOND | HOLD_BARRIERS)
        board.set(0, Board.CONTACTS[0])
        board.set(1, Board.CONTACTS[1])
        self.eventually(lambda: board.status()[8:11], (2, 0, 0))
        self.eventually(lambda: board.status()[3], 1)

        board.set(0, Board.NO_VEHICLE[1])
        for level, pin in 4 * [(level, pins[1]) for level in (1, 0) for pins in (Board.WHEEL_A, Board.WHEEL_B)]:
            board.set(level, pin)
            time.sleep(0.05)
            self.assertEqual(board.status()[10], 2)
        board.set(1, Board.NO_VEHICLE[1])
        self.eventually(lambda: board.status()[10:13], (0, 0, 1))

    def test_a_deployed_train_holds_its_brake_off_until_its_daemon_is_frozen(self):
        board = Board(self, high_pins=[Board.RIG])
        site = self.scratch / "site"
        # The boxes are absent, so the train stands with its engine blocked.
        nodes = {}
        with contextlib.ExitStack() as reserved:
            for name in "West", "X1", "P1", "P2", "East", "T1", "T2":
                port = reserved.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
                nodes[name] = {"address": f"127.0.0.1:{port}", "modbus": {"device": board.device, "timeout": 1}}
        self.railmesh("deploy", support.EXAMPLES / "bench.yaml", "-o", site,
                      "--site", self.write("site.yaml", json.dumps({"railmesh": 1, "nodes": nodes})))
        command = [support.BIN / "railmesh-tcc", site / "nodes/T1/node.yaml"]
        subprocess.run([*command, "--set-up"], check=True, capture_output=True)
        daemon = self.enterContext(subprocess.Popen(command, stderr=subprocess.DEVNULL))
        self.addCleanup(daemon.kill)

        self.eventually(board.outputs, RELEASE_BRAKE | REVERSER_AB)
        daemon.send_signal(signal.SIGSTOP)
        self.eventually(board.outputs, REVERSER_AB)
        daemon.send_signal(signal.SIGCONT)
        self.eventually(board.outputs, RELEASE_BRAKE | REVERSER_AB)

    @unittest.skipUnless(STM32, "QEMU cannot stop the processor alone")
    def test_the_watchdog_leaves_the_outputs_dead_when_the_processor_hangs(self):
        board = Board(self, high_pins=[Board.RIG])
        self.eventually(lambda: board.command(200, 2, 1) or board.outputs() & REVERSER_AB, REVERSER_AB)
        board.halt_processor()
        self.eventually(board.outputs, 0)

    @unittest.skipIf(STM32, "it follows the LM3S6965's registers")
    def test_the_chip_is_started_as_its_data_sheet_says(self):
        brown_out, clock, gates, tick_reload = 0x400FE030, 0x400FE060, range(0x400FE100, 0x400FE10C), 0xE000E014
        trace = self.scratch / "trace"
        board = Board(self, high_pins=[Board.RIG], options=["-trace", "memory_region_ops_*", "-D", trace])
        board.status()
        board.qmp("stop")
        accesses = [(kind, int(address, 16), int(value, 16)) for kind, address, value in
                    re.findall(r"ops_(read|write) .*? addr (\w+) value (\w+)", trace.read_text())]
        writes = [(address, value) for kind, address, value in accesses if kind == "write"]
        self.assertTrue(any(address == brown_out and value & 2 for address, value in writes), "brown-out reset")

        # The crystal runs for 50 ms of a 15.6 MHz internal oscillator before it clocks anything.
        crystal_on, crystal_used = (
            next(i for i, (address, value) in enumerate(writes) if address == clock and not value & bits)
            for bits in (0x1, 0x30))
        waited = sum(value for address, value in writes[crystal_on:crystal_used] if address == tick_reload)
        self.assertGreater(waited, 0.05 * 15.6e6)

        opened = [i for i, (kind, address, _) in enumerate(accesses) if kind == "write" and address in gates]
        self.assertEqual(len(opened), 3)
        for i in opened:
            self.assertTrue(all(address in gates for _, address, _ in accesses[i:i + 4]), "three cycles' wait")
