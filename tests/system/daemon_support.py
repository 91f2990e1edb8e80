"""For tests of real daemons: starting them by hand, speaking to them, and a `railmesh run` in the background."""
import contextlib
import json
import pathlib
import queue
import re
import socket
import subprocess
import sys
import tempfile
import time

import grpc

from support import BIN, ROOT, SystemTest

LINE = ROOT / "tests/release/format-1/line.yaml"
J1, X1, P1 = 1, 2, 3
T1, T2 = 0, 1


def compile_schemas():
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["protoc", f"-I{ROOT / 'proto'}", f"--python_out={folder}", *(ROOT / "proto").rglob("*.proto")],
                       check=True)
        sys.path.append(folder)
        from railmesh.v1 import links_pb2, node_pb2, railway_pb2
        sys.path.remove(folder)
    return links_pb2, node_pb2, railway_pb2


links, node, railway = compile_schemas()


def until(condition, patience=120):
    """The condition's first true value."""
    deadline = time.monotonic() + patience
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError("it never came about")
        time.sleep(0.02)
    return value


def free_address():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return "127.0.0.1:%d" % probe.getsockname()[1]


def alive(pid):
    with contextlib.suppress(FileNotFoundError, ProcessLookupError):
        return pathlib.Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    return False


def request(train=T1, box=P1, sequence=1, reserved=(railway.DIRECTION_AB,)):
    """By default T1 asks P1 for S1."""
    return railway.Request(train=train, box=box, version={"epoch": 1, "sequence": sequence},
                           wants={"claims": {"reserved": reserved}})


class Daemon:
    """One daemon with a folder of its own, started by hand."""

    def __init__(self, folder, id, program="switchbox", **keys):
        self.folder = folder
        folder.mkdir(exist_ok=True)
        self.address = keys.setdefault("listen", free_address())
        self.config, self.log, self.journal = folder / "node.yaml", folder / "log", folder / "journal.db"
        self.config.write_text(json.dumps({"railmesh": 1, "id": id, "scenario": LINE, "journal": "journal.db", **keys},
                                          default=str))
        self.command = [BIN / f"railmesh-{program}", self.config]
        self.process = None

    def run(self, *options):
        return subprocess.run([*self.command, *options], capture_output=True, text=True, timeout=60)

    def set_up(self):
        self.run("--set-up").check_returncode()
        return self

    def start(self, **options):
        with self.log.open("w") as log:
            self.process = subprocess.Popen(self.command, stderr=log, **options)
        self.track = self.logs(r'event=ready.* track="(\w+)"')[1]
        return self

    def logs(self, pattern):
        def found():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(pattern, self.log.read_text())
        return until(found)

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()

    def channel(self, credentials=None, options=()):
        options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1), *options]
        if credentials:
            return grpc.secure_channel(self.address, credentials, options)
        return grpc.insecure_channel(self.address, options)

    def exchange(self, *requests, track=None, timeout=60, **channel):
        """Sends each request once the one before is answered, and returns the replies."""
        outgoing, replies = queue.SimpleQueue(), []
        with self.channel(**channel) as line:
            stream = line.stream_stream("/railmesh.v1.Radio/Exchange", None, railway.Reply.FromString)(
                iter(outgoing.get, None), metadata=[("railmesh-track", track or self.track)], timeout=timeout)
            try:
                for one in requests:
                    outgoing.put(one if isinstance(one, bytes) else one.SerializeToString())
                    replies.append(next(stream))
            finally:
                outgoing.put(None)
        return replies

    def call(self, method, message=b"", **channel):
        with self.channel(**channel) as line:
            payload = message if isinstance(message, bytes) else message.SerializeToString()
            return line.unary_unary(method)(payload, metadata=[("railmesh-track", self.track)], timeout=60)

    def status(self, **channel):
        return node.NodeStatus.FromString(self.call("/railmesh.v1.Operator/GetStatus", **channel))

    def order(self, order, **channel):
        return node.OrderResult.FromString(self.call("/railmesh.v1.Operator/Command", order, **channel)).refusal


class Run:
    """A `railmesh run` in the background."""

    def __init__(self, folder, scenario, *options):
        self.state, self.trace, self.errors = folder / "state", folder / "trace.jsonl", folder / "stderr"
        with self.errors.open("w") as errors:
            self.process = subprocess.Popen(
                [BIN / "railmesh", "run", scenario, "--json", "--state-dir", self.state, "--trace", self.trace,
                 *map(str, options)], stdout=subprocess.PIPE, stderr=errors, text=True)

    def until(self, condition):
        def holds():
            assert self.process.poll() is None, "the run has ended: " + self.errors.read_text()
            return condition()
        return until(holds)

    def nodes(self):
        self.until((self.state / "nodes.json").exists)
        return {entry["id"]: entry for entry in json.loads((self.state / "nodes.json").read_text())}

    def children(self):
        pid = self.process.pid
        return [int(child) for child in pathlib.Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]

    def monitor(self):
        self.nodes()
        return next(pid for pid in self.children() if b"railmesh-monitor" in pathlib.Path(f"/proc/{pid}/cmdline").read_bytes())

    def ctl(self, *arguments):
        self.nodes()
        done = subprocess.run([BIN / "railmesh", "ctl", "--state-dir", self.state, "--json", *map(str, arguments)],
                              capture_output=True, text=True, timeout=120)
        assert done.returncode in (0, 1), done.stderr
        return json.loads(done.stdout)

    def status(self, id):
        return self.ctl("status", id)["nodes"][0]

    def until_status(self, id, condition):
        return self.until(lambda: (status := self.status(id))["answered"] and condition(status) and status)

    def result(self):
        output = self.process.communicate(timeout=300)[0]
        assert output, self.errors.read_text()
        return json.loads(output)

    def kill(self):
        self.process.kill()
        self.process.communicate()


class DaemonTest(SystemTest):
    def daemon(self, id="P1", program="switchbox", folder=None, **keys):
        daemon = Daemon(self.scratch / (folder or id), id, program, **keys)
        self.addCleanup(daemon.kill)
        return daemon

    def line(self, more=""):
        return self.write("line.yaml", LINE.read_text() + more)

    def start_run(self, scenario, *options):
        run = Run(self.scratch, scenario, *options)
        self.addCleanup(run.kill)
        return run

    @contextlib.contextmanager
    def assertRefused(self, code, words=""):
        with self.assertRaises(grpc.RpcError) as caught:
            yield
        self.assertEqual(caught.exception.code().name, code, caught.exception.details())
        self.assertIn(words, caught.exception.details())
