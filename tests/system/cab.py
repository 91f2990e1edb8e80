"""A train's daemon in real time needs a line to run on, and an I/O controller. These are the least that will do."""
import contextlib
import socket
import struct
import threading
import time

from daemon_support import until

BRAKE, BLOCKED, TRACTION = range(3)

SIDING = """railmesh: 1
segments: [{id: S, length: 9000, speed: 50, halts: {End: 8000}}, {id: W, length: 200}]
boxes: [{id: A, kind: buffer, b: S}, {id: J, kind: boundary, a: S, b: W}, {id: B, kind: buffer, a: W}]
train_types:
  - {id: dmu, length: 40, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1, brake_delay: 2}
trains: [{id: T1, type: dmu, start: S, stops: [End]}]
"""


class Cab:
    """A train's I/O controller on Modbus TCP. It shows the speed that the test sets, and keeps the commands."""

    def __init__(self):
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.address = "127.0.0.1:%d" % self.listener.getsockname()[1]
        self.registers = [1, 2] + 22 * [0]
        self.drives, self.times = [], []
        threading.Thread(target=self.serve, daemon=True).start()

    def set_speed(self, metres_a_second):
        self.registers[13] = 250 * metres_a_second

    def next_drives(self, count):
        """Of commands that follow a reading taken from now on."""
        first = len(self.drives) + 1
        until(lambda: len(self.drives) >= first + count)
        return set(self.drives[first:first + count])

    def answer(self, asked):
        function, address, count = struct.unpack(">BHH", asked[:5])
        if function == 3:
            return struct.pack(f">BB{count}H", 3, 2 * count, *self.registers[address:address + count])
        values = struct.unpack(f">{count}H", asked[6:])
        self.registers[5 if address == 5 else 4] = values[0]
        if address != 5:
            self.times.append(time.monotonic())
            self.drives.append(values[1])
        return asked[:5]

    def serve(self):
        with self.listener, self.listener.accept()[0] as client, contextlib.suppress(ConnectionError):
            while packet := client.recv(260):
                reply = self.answer(packet[7:])
                client.sendall(packet[:4] + struct.pack(">HB", len(reply) + 1, packet[6]) + reply)
