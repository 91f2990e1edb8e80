"""What every system test needs: the built programs, a scratch folder and the optional outside files."""
import json
import os
import pathlib
import subprocess
import tempfile
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
BIN = pathlib.Path(os.environ.get("RAILMESH_BIN", ROOT / "build/release/bin")).resolve()
EXAMPLES = ROOT / "examples"
TOOLS = ROOT / "tools"
SHARED = ROOT.parent / "shared"


class SystemTest(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="railmesh-test-")
        self.addCleanup(folder.cleanup)
        self.scratch = pathlib.Path(folder.name)

    def railmesh(self, *arguments, status=0, timeout=300):
        done = subprocess.run([BIN / "railmesh", *map(str, arguments)], capture_output=True, text=True, timeout=timeout)
        self.assertEqual(done.returncode, status, done.stdout[-3000:] + done.stderr[-3000:])
        return done

    def result(self, *arguments, **options):
        return json.loads(self.railmesh(*arguments, "--json", **options).stdout)

    def write(self, name, text):
        (self.scratch / name).write_text(text)
        return self.scratch / name

    def shared(self, path):
        if not (SHARED / path).exists():
            self.skipTest(f"needs ../shared/{path}")
        return SHARED / path

    def make_line(self, arguments, more=""):
        """A generated scenario, with `more` appended to its text."""
        text = subprocess.check_output([TOOLS / "make-line", *arguments.split()], text=True)
        return self.write("line.yaml", text + more)

    def audit(self, scenario, trace, status=0):
        done = subprocess.run([TOOLS / "audit-trace", scenario, trace], capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return json.loads(done.stdout.splitlines()[-1])
