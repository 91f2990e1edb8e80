"""Each folder includes only what docs/architecture.md allows it."""
import re
import unittest

from support import ROOT

PURE = {"domain", "protocol"}
DAEMON = PURE | {"runtime", "proto", "formats"}
IN_MEMORY = PURE | {"simulator", "switchbox", "tcc", "monitor", "dispatch"}
ALLOWED = {
    "domain/*": {"domain"},
    "firmware/**/*": {"firmware"},
    "protocol/**/*": PURE,
    "switchbox/*": PURE | {"switchbox"},
    "tcc/*": PURE | {"tcc"},
    "monitor/*": PURE | {"monitor"},
    "dispatch/*": PURE | {"dispatch"},
    "formats/**/*": PURE | {"formats"},
    "web/*": PURE | {"web", "monitor"},
    "proto/*": PURE | {"proto", "railmesh"},
    "runtime/*": PURE | {"runtime", "proto", "railmesh", "formats"},
    "runtime/hardware/*": {"domain", "runtime", "firmware"},  # for the register map
    "switchbox/daemon/*": DAEMON | {"switchbox"},
    "tcc/daemon/*": DAEMON | {"tcc"},
    "monitor/daemon/*": DAEMON | {"monitor", "web"},
    "dispatch/remote/*": PURE | {"dispatch", "runtime"},
    "deploy/*": PURE | {"deploy", "runtime", "formats"},
    "simulator/world/*": {"domain", "simulator"},
    "simulator/*": IN_MEMORY,
    "simulator/memory/*": IN_MEMORY,
    "simulator/campaign/*": IN_MEMORY | {"formats"},
    "verify/*": PURE | {"verify", "switchbox", "tcc", "formats"},
    "verify/layouts/*": PURE | {"verify"},
    "verify/rules/*": PURE | {"verify", "formats"},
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

    def test_the_world_and_the_monitor_know_nothing_of_the_controllers_decisions(self):
        for pattern, form in (("simulator/world/*", r'"simulator/(?!world/).*"'), ("monitor/**/*", r'"protocol/(?!status|messages).*"')):
            self.assertEqual(includes(pattern, "#include " + form), [])

    def test_the_cores_have_no_sockets_clocks_threads_or_dice(self):
        for pattern in NO_IO:
            self.assertEqual(includes(pattern, r"#include <(grpc|zmq|boost/asio|sqlite|random|thread|chrono|fstream|unistd)"), [])
