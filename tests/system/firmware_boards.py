"""An emulated chip with wires to its pins: the LM3S6965 in QEMU, or the STM32F407 in Renode.

RAILMESH_CHIP=stm32f407 makes the firmware's tests use the second.
"""
import json
import os
import re
import select
import shutil
import socket
import struct
import subprocess
import tty

import support

STM32 = os.environ.get("RAILMESH_CHIP") == "stm32f407"
IMAGE = support.ROOT / "build/cortex-m" / ("railmesh-io-stm32f407.elf" if STM32 else "railmesh-io.elf")


def sealed(data):
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 if crc & 1 else crc >> 1
    return data + struct.pack("<H", crc)


def require_emulator(test):
    """Renode is asked for by name, so its absence is a failure."""
    if not STM32 and not (IMAGE.exists() and shutil.which("qemu-system-arm")):
        test.skipTest("needs qemu-system-arm, and the image from scripts/build-firmware")


class Chip:
    """`device` is its Modbus port, which the test may use itself or leave to a daemon."""

    def ask(self, request, size):
        for _ in range(30):
            os.write(self.modbus, sealed(request))
            reply = b""
            while len(reply) < size and select.select([self.modbus], [], [], 2)[0]:
                reply += os.read(self.modbus, size - len(reply))
            if len(reply) == size:
                assert reply == sealed(reply[:-2]), reply
                return reply
        raise TimeoutError("the firmware does not answer")

    def status(self):
        return struct.unpack(">24H", self.ask(struct.pack(">BBHH", 1, 3, 0, 24), 53)[3:-2])

    def command(self, address, *values):
        self.ask(struct.pack(">BBHHB3H", 1, 16, address, 3, 6, 1, *values), 8)

    def send_beacon(self, number):
        os.write(self.beacon, sealed(struct.pack(">I", number)))


class Lm3s6965(Chip):
    """QEMU's test protocol stands in for the wires."""
    ROLE, RIG = "PB4", "PB5"
    WHEEL_A, WHEEL_B = ["PB0", "PB1", "PB2", "PB3"], ["PC4", "PC5", "PC6", "PC7"]
    NO_VEHICLE, CONTACTS = ["PD4", "PD5", "PD6", "PD7"], ["PE0", "PE1", "PE2", "PE3"]
    PORT_A_DATA = 0x400043FC

    def __init__(self, test, high_pins, options=()):
        serial, self.modbus = os.openpty()
        for end in serial, self.modbus:
            test.addCleanup(os.close, end)
        tty.setraw(self.modbus)
        self.device = os.ttyname(self.modbus)
        pairs = {name: socket.socketpair() for name in ("rig", "beacon", "wires", "qmp")}
        # Time follows the instructions run, so a busy host cannot starve the chip's watchdog.
        command = ["qemu-system-arm", "-machine", "lm3s6965evb", "-nodefaults", "-display", "none", "-S",
                   "-accel", "tcg", "-icount", "shift=4", "-kernel", IMAGE, *options]
        for name, (_, theirs) in pairs.items():
            command += ["-chardev", f"socket,id={name},fd={theirs.fileno()}"]
        command += ["-chardev", "stdio,id=modbus,signal=off", "-serial", "chardev:modbus", "-serial", "chardev:rig",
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
        self.beacon = self.ends["beacon"].fileno()
        self.lines = {name: test.enterContext(self.ends[name].makefile()) for name in ("wires", "qmp")}

        self.qmp("qmp_capabilities")
        devices = self.qmp("qom-list", path="/machine/unattached")
        ports = [device["name"] for device in devices if "pl061" in device["type"]]
        self.ports = dict(zip("ABCDEFG", sorted(ports, key=lambda name: (len(name), name))))
        self.set(1, *high_pins)
        self.qmp("cont")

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
        return int(self.wires(f"readl {self.PORT_A_DATA}")[1], 16) >> 2


class Stm32f407(Chip):
    """Renode's console stands in for the wires."""
    ROLE, RIG = "PE8", "PE9"
    WHEEL_A, WHEEL_B = ["PD0", "PD1", "PD2", "PD3"], ["PB12", "PB13", "PB14", "PB15"]
    NO_VEHICLE, CONTACTS = ["PE4", "PE5", "PE6", "PE7"], ["PC4", "PC5", "PC8", "PC9"]
    PORT_E_OUTPUT = 0x40021014

    def __init__(self, test, high_pins):
        folder = test.scratch
        self.renode = test.enterContext(subprocess.Popen(
            ["renode", "--disable-gui", "--console", "--plain", "--config", folder / "renode-settings"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, errors="replace"))
        test.addCleanup(self.renode.kill)
        self.tell("logLevel 3", "mach create", f'machine LoadPlatformDescription "{IMAGE.with_suffix(".repl")}"',
                  f'sysbus LoadELF "{IMAGE}"', "cpu VectorTableOffset 0x08000000", 'emulation SetGlobalQuantum "0.001"')
        for port in "modbus", "beacon":
            self.tell(f'emulation CreateUartPtyTerminal "{port}Port" "{folder / port}"',
                      f"connector Connect sysbus.{port} {port}Port")
        self.set(1, *high_pins)
        self.device = str(folder / "modbus")
        self.modbus, self.beacon = (os.open(folder / port, os.O_RDWR | os.O_NOCTTY) for port in ("modbus", "beacon"))
        for port in self.modbus, self.beacon:
            test.addCleanup(os.close, port)
            tty.setraw(port)
        self.tell("start")

    def tell(self, *commands):
        self.renode.stdin.write("".join(command + "\n" for command in commands))
        self.renode.stdin.flush()

    def outputs(self):
        self.tell(f"sysbus ReadDoubleWord {self.PORT_E_OUTPUT}")
        for line in self.renode.stdout:
            assert "error" not in line.lower(), line
            if re.fullmatch(r"0x[0-9A-F]{8}", line.strip()):
                return int(line, 16) >> 10
        raise EOFError("Renode has ended")

    def set(self, level, *pins):
        self.tell(*(f"port{pin[1]} OnGPIO {pin[2:]} {'true' if level else 'false'}" for pin in pins))
        self.outputs()  # once that is answered, they are set

    def halt_processor(self):
        self.tell("cpu IsHalted true")


Board = Stm32f407 if STM32 else Lm3s6965
