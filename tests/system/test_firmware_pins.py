"""The shipped image in QEMU, as on a board: its own clock, its GPIO pins, and Modbus RTU on its serial port."""
import contextlib
import json
import os
import shutil
import signal
import socket
import struct
import subprocess
import time

import support

IMAGE = support.ROOT / "build/cortex-m/railmesh-io.elf"
PORT_A_DATA = 0x400043FC
RELEASE_BRAKE, ALLOW_TRACTION, REVERSER_AB = 1, 2, 4
MOTOR_TO_SECOND, RED, BELL, HOLD_BARRIERS = 2, 8, 16, 32


def sealed(data):
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 if crc & 1 else crc >> 1
    return data + struct.pack("<H", crc)


class Board:
    """QEMU's test protocol stands in for the wires. Modbus goes to `serial`, or else to the test."""

    def __init__(self, test, high_pins, serial=None):
        pairs = {name: socket.socketpair() for name in ("modbus", "rig", "beacon", "wires", "qmp")}
        # Time follows the instructions run, so a busy host cannot starve the chip's watchdog.
        command = ["qemu-system-arm", "-machine", "lm3s6965evb", "-nodefaults", "-display", "none", "-S",
                   "-accel", "tcg", "-icount", "shift=4", "-kernel", IMAGE]
        for name, (_, theirs) in pairs.items():
            command += ["-chardev", f"socket,id={name},fd={theirs.fileno()}"]
        command += ["-serial", "stdio" if serial else "chardev:modbus", "-serial", "chardev:rig",
                    "-serial", "chardev:beacon",
                    "-object", f"qtest,id=qtest,chardev=wires,log={os.devnull}", "-mon", "qmp,mode=control"]
        qemu = subprocess.Popen(command, pass_fds=[theirs.fileno() for _, theirs in pairs.values()],
                                stdin=serial, stdout=serial, stderr=subprocess.DEVNULL)
        test.addCleanup(qemu.wait)
        test.addCleanup(qemu.kill)
        self.ends = {}
        for name, (ours, theirs) in pairs.items():
            theirs.close()
            ours.settimeout(30)
            self.ends[name] = test.enterContext(ours)
        self.lines = {name: test.enterContext(self.ends[name].makefile()) for name in ("wires", "qmp")}

        self.qmp("qmp_capabilities")
        devices = self.qmp("qom-list", path="/machine/unattached")
        ports = [device["name"] for device in devices if "pl061" in device["type"]]
        self.ports = dict(zip("ABCDEFG", sorted(ports, key=lambda name: (len(name), name))))
        self.set(1, *high_pins)
        self.qmp("cont")
        self.ends["modbus"].settimeout(1)

    def qmp(self, command, **arguments):
        self.ends["qmp"].sendall(json.dumps({"execute": command, "arguments": arguments}).encode())
        return next(answer["return"] for answer in map(json.loads, self.lines["qmp"]) if "return" in answer)

    def wires(self, request):
        self.ends["wires"].sendall(request.encode() + b"\n")
        return self.lines["wires"].readline().split()

    def set(self, level, *pins):
        for pin in pins:
            self.wires(f"set_irq_in /machine/unattached/{self.ports[pin[1]]} unnamed-gpio-in {pin[2]} {level}")

    def outputs(self):
        return int(self.wires(f"readl {PORT_A_DATA}")[1], 16) >> 2

    def ask(self, request, size):
        for _ in range(30):
            self.ends["modbus"].sendall(sealed(request))
            reply = b""
            try:
                while len(reply) < size:
                    reply += self.ends["modbus"].recv(size - len(reply))
            except TimeoutError:
                continue
            assert reply == sealed(reply[:-2]), reply
            return reply
        raise TimeoutError("the firmware does not answer")

    def status(self):
        return struct.unpack(">24H", self.ask(struct.pack(">BBHH", 1, 3, 0, 24), 53)[3:-2])

    def command(self, address, *values):
        self.ask(struct.pack(">BBHHB3H", 1, 16, address, 3, 6, 1, *values), 8)


class PinsTest(support.SystemTest):
    def setUp(self):
        super().setUp()
        if not IMAGE.exists() or not shutil.which("qemu-system-arm"):
            self.skipTest("needs qemu-system-arm, and the image from scripts/build-firmware")

    def eventually(self, probe, expected):
        deadline = time.monotonic() + 60
        while (seen := probe()) != expected and time.monotonic() < deadline:
            time.sleep(0.01)
        self.assertEqual(seen, expected)

    def test_a_train_counts_pulses_and_brakes_when_the_commands_stop(self):
        board = Board(self, high_pins=["PB5"])
        self.assertEqual(board.status()[:2], (1, 2))
        self.assertEqual(board.outputs(), 0)
        self.eventually(lambda: board.command(200, 2, 1) or board.outputs(),
                        RELEASE_BRAKE | ALLOW_TRACTION | REVERSER_AB)
        self.eventually(board.outputs, REVERSER_AB)

        for count in range(1, 4):
            board.set(1, "PB0")
            self.eventually(lambda: board.status()[11], count)
            board.set(0, "PB0")
        board.ends["beacon"].sendall(sealed(struct.pack(">I", 77)))
        self.eventually(lambda: board.status()[14:21], (1, 0, 77, 0, 0, 0, 3))

    def test_a_box_throws_its_point_and_counts_a_train_with_no_daemon(self):
        board = Board(self, high_pins=["PB4", "PB5", "PD4", "PD5", "PD6", "PD7", "PE0", "PE2"])
        self.eventually(lambda: board.status()[8], 1)
        self.eventually(board.outputs, BELL | RED | HOLD_BARRIERS)
        board.command(100, 2, 1)
        self.eventually(board.outputs, MOTOR_TO_SECOND | HOLD_BARRIERS)
        board.set(0, "PE0")
        board.set(1, "PE1")
        self.eventually(lambda: board.status()[8:11], (2, 0, 0))
        self.eventually(lambda: board.status()[3], 1)

        board.set(0, "PD5")
        for level, pin in 4 * [(1, "PB1"), (1, "PC5"), (0, "PB1"), (0, "PC5")]:
            board.set(level, pin)
            time.sleep(0.05)
            self.assertEqual(board.status()[10], 2)
        board.set(1, "PD5")
        self.eventually(lambda: board.status()[10:13], (0, 0, 1))

    def test_a_deployed_train_holds_its_brake_off_until_its_daemon_is_frozen(self):
        ours, theirs = os.openpty()
        self.addCleanup(os.close, ours)
        self.addCleanup(os.close, theirs)
        board = Board(self, high_pins=["PB5"], serial=ours)
        site = self.scratch / "site"
        # The boxes are absent, so the train stands with its engine blocked.
        nodes = {}
        with contextlib.ExitStack() as reserved:
            for name in "West", "X1", "P1", "P2", "East", "T1", "T2":
                port = reserved.enter_context(socket.create_server(("127.0.0.1", 0))).getsockname()[1]
                nodes[name] = {"address": f"127.0.0.1:{port}", "modbus": {"device": os.ttyname(theirs), "timeout": 1}}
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
