"""Each folder includes only what docs/architecture.md allows it."""
import re
import unittest

from support import ROOT

# Each folder of C++, and those that it uses directly. It may also include whatever those may.
USES = {
    "domain": "",
    "protocol": "domain",
    "planner": "protocol",
    "formats": "domain",
    "logic": "domain",
    "logic/file": "logic formats",
    "firmware": "",
    "firmware/board": "firmware",
    "switchbox": "protocol",
    "switchbox/setup": "switchbox planner",
    "tcc": "planner",
    "monitor": "protocol",
    "dispatch": "planner",
    "proto": "protocol",
    "runtime": "formats",
    "runtime/security": "runtime",
    "runtime/journal": "runtime/security proto",
    "runtime/net": "runtime/security proto",
    "runtime/field": "runtime/net firmware",
    "runtime/host": "runtime/field runtime/journal",
    "switchbox/daemon": "switchbox/setup runtime/host",
    "tcc/daemon": "tcc runtime/host",
    "dispatch/remote": "dispatch runtime/net runtime/journal",
    "deploy": "planner runtime/security",
    "interchange/survey": "formats",
    "interchange/osm": "interchange/survey",
    "interchange/railml": "interchange/survey",
    "interchange/railjson": "interchange/survey",
    "interchange/gtfs": "interchange/survey",
    "interchange/sumo": "interchange/survey planner",
    "interchange/line": "interchange/survey planner",
    "interchange/timetable": "interchange/line interchange/gtfs",
    "interchange": "interchange/osm interchange/railml interchange/railjson interchange/sumo interchange/timetable simulator/memory",
    "simulator/world": "domain",
    "simulator": "simulator/world dispatch",
    "simulator/memory": "simulator switchbox/setup tcc monitor",
    "simulator/campaign": "simulator/memory formats",
    "simulator/hardware": "runtime firmware",
    "verify/search": "domain",
    "verify/layouts": "verify/search",
    "verify/logic": "verify/search logic/file",
    "verify/protocol": "verify/search switchbox/setup tcc dispatch formats",
    "verify/promela": "verify/protocol",
    "rules": "planner formats verify/layouts",
    "web": "protocol",
    "web/diagram": "web",
    "web/history": "web",
    "web/report": "web/diagram web/history",
    "web/server": "web/report",
    "monitor/daemon": "monitor runtime/host web/server",
    "simulator/live": "simulator simulator/hardware dispatch/remote switchbox/daemon tcc/daemon monitor/daemon",
    "safety_case": "rules verify/logic verify/protocol simulator/campaign web/report",
    "bench": "runtime/host planner",
    "cli": "deploy interchange safety_case simulator/live verify/promela",
}
NO_IO = ("domain/*", "protocol/*", "planner/*", "logic/*", "switchbox/*", "tcc/*", "monitor/*")


def may_include(folder):
    return {folder}.union(*map(may_include, USES[folder].split()))


def includes(pattern, form):
    files = [file for file in ROOT.glob(pattern) if file.suffix in (".cpp", ".hpp")]
    assert files, pattern
    return [(str(file.relative_to(ROOT)), name) for file in files for name in re.findall(form, file.read_text())]


class Layers(unittest.TestCase):
    def test_every_folder_has_its_place(self):
        tops = [top for top in ROOT.iterdir() if top.is_dir() and top.name not in ("build", "tests", ".git")]
        files = [file for top in tops for file in top.rglob("*.[ch]pp") if "node_modules" not in file.parts]
        self.assertEqual({str(file.parent.relative_to(ROOT)) for file in files}, set(USES))

    def test_folders_use_only_what_they_may(self):
        for folder in USES:
            allowed = may_include(folder) | ({"railmesh/v1"} if "proto" in may_include(folder) else set())
            self.assertEqual([use for use in includes(folder + "/*", r'#include "([\w/]+)/') if use[1] not in allowed], [])

    def test_the_world_and_the_monitor_know_nothing_of_the_controllers_decisions(self):
        for pattern, form in (("simulator/world/*", r'"simulator/(?!world/).*"'), ("monitor/**/*", r'"protocol/(?!status|messages|observer).*"')):
            self.assertEqual(includes(pattern, "#include " + form), [])

    def test_the_link_layer_knows_no_route(self):
        self.assertEqual(includes("tcc/links.*", r'#include "(?:planner/|tcc/(?!links))'), [])

    def test_the_cores_have_no_sockets_clocks_threads_or_dice(self):
        for pattern in NO_IO:
            self.assertEqual(includes(pattern, r"#include <(grpc|zmq|boost/asio|sqlite|random|thread|chrono|fstream|unistd)"), [])
