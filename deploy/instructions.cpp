#include "deploy/instructions.hpp"

#include <fmt/format.h>

#include "deploy/site.hpp"

namespace railmesh::deploy {
namespace {

constexpr std::string_view kInstallSteps = R"sh(
case $* in
  '' | --set-up) ;;
  *) echo "usage: $0 [--set-up]    (see README)" >&2 && exit 2 ;;
esac
[ "$(id -u)" = 0 ] || { echo "run this as root" >&2 && exit 2; }
program=$(command -v "$daemon") || { echo "install the $daemon package first" >&2 && exit 2; }
cd "$(dirname "$0")"
settings=/etc/railmesh/$name
state=/var/lib/railmesh/$name

getent passwd railmesh >/dev/null || systemd-sysusers "$daemon.conf"
install -d -m 0755 /etc/railmesh /var/lib/railmesh
install -d -m 0750 -g railmesh "$settings"
install -d -m 0700 -o railmesh -g railmesh "$state"
ln -sfnT "$state" "$settings/state"

# A running daemon reads only the revocation list again, and must never see half of it.
needs_restart=false
for file in node.yaml line.yaml authority.pem certificate.pem key.pem curve.key revoked.pem; do
  cmp -s "$file" "$settings/$file" && continue
  [ "$file" = revoked.pem ] || needs_restart=true
  install -m 0640 -g railmesh "$file" "$settings/$file.new"
  sync "$settings/$file.new"
  mv "$settings/$file.new" "$settings/$file"
done

if [ "$*" = --set-up ]; then
  setpriv --reuid railmesh --regid railmesh --clear-groups "$program" "$settings/node.yaml" --set-up
fi

if [ ! -d /run/systemd/system ]; then
  echo "Installed. systemd is not running; as the user railmesh, start: $program $settings/node.yaml"
elif systemctl is-active --quiet "$daemon@$name" && $needs_restart; then
  echo "Installed. When no train is near, run: systemctl restart $daemon@$name"
else
  systemctl enable --now "$daemon@$name"
fi
)sh";

constexpr std::string_view kReadmeSteps = R"({what}

This folder holds the node's secret keys. Copy it to this node's board, and to no other.

1. Install the daemon:  apt install ./{daemon}_*.deb
2. Run one of these as root:
     ./install --set-up   when the whole line is first set up, with every train at its start
     ./install            for a replacement board, new settings, or a new revocation list
   A replacement board does nothing until it is commissioned with `railmesh ctl`. Never give it --set-up:
   it would forget the trains that hold track now.
3. Watch it:  journalctl -fu {daemon}@{name}
4. Delete this copy of the folder.

Wiring of the I/O controller
)";

const char* daemon_of(NodeId node) {
  return std::holds_alternative<BoxId>(node) ? "railmesh-switchbox" : "railmesh-tcc";
}

std::string segment_names(const Scenario& scenario, const std::vector<SegmentId>& segments) {
  std::vector<std::string_view> all;
  all.reserve(segments.size());
  for (const SegmentId segment : segments) all.emplace_back(scenario[segment].name);
  return all.empty() ? "beyond the line" : fmt::format("{}", fmt::join(all, ", "));
}

std::string box_wiring(const Scenario& scenario, const Box& box) {
  std::string text = "  Role jumper: open\n";
  if (box.mechanism() != Mechanism::barriers) {
    text += fmt::format("  A side: {}\n  B side: {}\n", segment_names(scenario, box.a),
                        segment_names(scenario, box.b));
  }
  for (std::size_t way = 0; way < box.ways(); ++way) {
    text += fmt::format("  Way {}: ", way);
    if (box.mechanism() == Mechanism::barriers) {
      const Segment& segment = scenario[box.across[way].segment];
      text += fmt::format("{}, {} m from its A end at {}\n", segment.name, box.across[way].at,
                          scenario[segment.a_box].name);
    } else if (box.mechanism() == Mechanism::point) {
      text += fmt::format("{}, the point's {} position\n", scenario[box.branches()[way]].name,
                          way == 0 ? "first" : "second");
    } else {
      text += "the one track\n";
    }
  }
  return text;
}

// A spreadsheet would run a cell that begins like a formula.
std::string csv_cell(std::string_view text) {
  std::string cell = text.find_first_of("=+-@\t\r") == 0 ? "\"'" : "\"";
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return cell + '"';
}

}  // namespace

std::string install_script(const Scenario& scenario, NodeId node) {
  return fmt::format(
      "#!/bin/sh\n# Installs this node on the board that runs it.\nset -eu\nname={}\ndaemon={}\n{}",
      folder_name(scenario.name_of(node)), daemon_of(node), kInstallSteps);
}

std::string node_readme(const Scenario& scenario, NodeId node) {
  const auto* box = std::get_if<BoxId>(&node);
  const std::string& id = scenario.name_of(node);
  const std::string what = fmt::format("{} ({})", id, box ? name_of(scenario[*box].kind) : "train");
  return fmt::format(kReadmeSteps, fmt::arg("what", what), fmt::arg("daemon", daemon_of(node)),
                     fmt::arg("name", folder_name(id))) +
         (box ? box_wiring(scenario, scenario[*box])
              : "  Role jumper: to ground\n  Measure wheel_pulses and speed_pulses, and put them in the site "
                "file.\n");
}

std::string beacon_list(const Scenario& scenario, const Beacons& beacons) {
  std::string text = "number,segment,metres_from_a,heading\n";
  for (const Beacon& beacon : beacons.all()) {
    const Segment& segment = scenario[beacon.segment];
    text += fmt::format("{},{},{:.1f},{}\n", index(beacons.id_of(beacon)), csv_cell(segment.name),
                        segment.along(beacon.heading, beacon.along), name_of(beacon.heading));
  }
  return text;
}

}  // namespace railmesh::deploy
