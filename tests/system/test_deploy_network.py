"""A deployment at work: each node in a network namespace of its own, on a bad radio, over mutual TLS."""
import json
import pathlib
import re
import shutil
import subprocess
import time

import support

BENCH = support.EXAMPLES / "bench.yaml"
NODES = ["West", "X1", "P1", "P2", "East", "T1", "T2"]
WORLD = "10.77.0.254"
METRICS = "127.0.0.1:17400"


def address_of(node):
    return f"10.77.0.{NODES.index(node) + 1}"


class Namespace:
    """It lasts as long as the test. Those within a first one share its user namespace, so none needs root."""

    def __init__(self, test, within=None):
        self.test = test
        unshare = [*within.enter, "unshare", "--net"] if within else ["unshare", "--map-root-user", "--net"]
        keeper = test.enterContext(subprocess.Popen([*unshare, "cat"], stdin=subprocess.PIPE, stdout=subprocess.PIPE))
        keeper.stdin.write(b"\n")
        keeper.stdin.flush()
        keeper.stdout.readline()
        self.pid = keeper.pid
        self.enter = ["nsenter", f"--target={self.pid}", "--user", "--net", "--preserve-credentials"]

    def run(self, *command, script=None):
        return subprocess.run([*self.enter, *command], input=script, text=True, check=True, stdout=subprocess.PIPE).stdout

    def ip(self, *commands):
        self.run("ip", "-batch", "-", script="\n".join(["link set lo up", *commands]))

    def start(self, *command, **options):
        process = self.test.enterContext(subprocess.Popen([*self.enter, *command], text=True, **options))
        self.test.addCleanup(process.kill)
        return process

    def drop(self, table, which=""):
        """Only the radio suffers: the link to the world stands for a node's own wiring."""
        self.run("nft", "-f", "-", script=f"""table ip {table} {{ chain in {{ type filter hook input priority 0;
            ip saddr 10.77.0.0/24 ip saddr != {WORLD} {which} counter drop; }}; }}""")

    def has_had_a_request(self):
        metrics = self.run("curl", "--silent", "--noproxy", "*", "--retry", "9", "--retry-connrefused",
                           f"http://{METRICS}/metrics")
        return re.search(r"^railmesh_messages_received_total(\{.*\})? [1-9]", metrics, re.MULTILINE)

    def dropped(self, table):
        return int(re.search(r"counter packets (\d+)", self.run("nft", "list", "table", "ip", table))[1])


class DeployedLineTest(support.SystemTest):
    def setUp(self):
        super().setUp()
        probe = ["unshare", "--map-root-user", "--net", "sh", "-c", "ip link add name a0 type veth && nft add table ip t"]
        if subprocess.run(probe, capture_output=True).returncode != 0:
            self.skipTest("needs iproute2, nftables and permission to make network namespaces")

    def board(self, world, node):
        board = Namespace(self, within=world)
        world.ip(f"link add name to{node} type veth peer name radio netns {board.pid}",
                 f"link set to{node} master air up")
        board.ip(f"address add {address_of(node)}/24 dev radio", "link set radio up")
        board.drop("loss", "numgen random mod 10 0")
        return board

    def start_daemon(self, board, node):
        folder = pathlib.Path(shutil.move(self.scratch / "site/nodes" / node, self.scratch / f"board-{node}"))
        command = [support.BIN / ("railmesh-tcc" if node.startswith("T") else "railmesh-switchbox"), folder / "node.yaml"]
        log = self.enterContext(open(folder / "log", "w"))
        subprocess.run([*command, "--set-up"], check=True, stderr=log, stdout=log)
        return board.start(*command, stderr=log)

    def wait_until(self, condition, run):
        deadline = time.monotonic() + 120
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            self.assertIsNone(run.poll(), "the run has ended")
            time.sleep(0.05)

    def test_the_trains_get_through_a_partition_and_ten_per_cent_loss(self):
        site = {"railmesh": 1, "simulator": f"{WORLD}:7200",
                "nodes": {node: {"address": f"{address_of(node)}:7400", "metrics": METRICS} for node in NODES}}
        self.railmesh("deploy", BENCH, "-o", self.scratch / "site", "--site", self.write("site.yaml", json.dumps(site)))
        world = Namespace(self)
        world.ip("link add name air type bridge", f"address add {WORLD}/24 dev air", "link set air up")
        boards = {node: self.board(world, node) for node in NODES}
        daemons = [self.start_daemon(board, node) for node, board in boards.items()]

        trace = self.scratch / "trace.jsonl"
        run = world.start(support.BIN / "railmesh", "run", BENCH, "--json", "--speed", "20", "--trace", trace,
                          "--world", self.scratch / "site/simulator/world.yaml", "--external", ",".join(NODES),
                          stdout=subprocess.PIPE)

        # Once T1 asks for the crossing it holds track, and has more to ask for.
        self.wait_until(boards["X1"].has_had_a_request, run)
        boards["T1"].drop("partition")
        self.wait_until(lambda: boards["T1"].dropped("partition") > 0, run)
        time.sleep(4)
        self.assertIsNone(run.poll(), "no train can finish while T1 is cut off")
        boards["T1"].run("nft", "delete", "table", "ip", "partition")

        result = json.loads(run.communicate(timeout=300)[0])
        self.assertEqual((result["verdict"], result["finished"], result["violations"]), ("ok", 2, []))
        self.assertGreater(sum(board.dropped("loss") for board in boards.values()), 0)
        self.assertEqual([daemon.poll() for daemon in daemons], [None] * len(NODES))
        self.audit(BENCH, trace)
