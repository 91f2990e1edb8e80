"""Each folder includes only what docs/architecture.md allows it."""
import re
import unittest

from support import ROOT

PURE = {"domain", "protocol"}
ALLOWED = {
    "domain/*": {"domain"},
    "protocol/**/*": PURE,
    "switchbox/*": PURE | {"switchbox"},
    "tcc/*": PURE | {"tcc"},
    "monitor/*": PURE | {"monitor"},
    "dispatch/*": PURE | {"dispatch"},
    "simulator/world/*": {"domain", "simulator"},
    "formats/**/*": PURE | {"formats"},
    "web/*": PURE | {"web", "monitor"},
    "runtime/*": PURE | {"runtime", "proto", "railmesh", "formats"},
    "runtime/hardware/*": PURE | {"runtime", "formats", "firmware"},  # for the register map
    "switchbox/daemon/*": PURE | {"switchbox", "runtime", "proto", "formats"},
    "tcc/daemon/*": PURE | {"tcc", "runtime", "proto", "formats"},
}
NO_IO = ("domain/*", "protocol/**/*", "switchbox/*", "tcc/*", "monitor/*")


def includes(pattern, form):
    files = [file for file in ROOT.glob(pattern) if file.suffix in (".cpp", ".hpp")]
    assert files, pattern
    return [(str(file.relative_to(ROOT)), name) for file in files for name in re.findall(form, file.read_text())]


class Layers(unittest.TestCase):
    def test_folders_use_only_what_they_may(self):
        for pattern, allowed in ALLOWED.items():
            self.assertEqual([use for use in includes(pattern, r'#include "(\w+)/') if use[1] not in allowed], [])

    def test_the_cores_have_no_sockets_clocks_threads_or_dice(self):
        for pattern in NO_IO:
            self.assertEqual(includes(pattern, r"#include <(grpc|zmq|boost/asio|sqlite|random|thread|chrono|fstream|unistd)"), [])
