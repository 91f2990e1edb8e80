#include <fmt/core.h>

#include <set>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/output_files.hpp"
#include "formats/files.hpp"
#include "interchange/import.hpp"

namespace railmesh::cli {
namespace {

struct ImportArguments {
  ImportOptions options;
  std::filesystem::path output;
  bool json = false;
};

Json import_summary(const Imported& imported) {
  const Network& network = imported.scenario.network;
  std::set<std::string_view> stations;
  Metres track = 0;
  for (const Segment& segment : network.segments) {
    track += segment.length;
    if (!segment.station.empty()) stations.insert(segment.station);
    for (const Halt& halt : segment.halts) stations.insert(halt.name);
  }
  return {{"name", imported.scenario.name},
          {"track_m", track},
          {"segments", network.segments.size()},
          {"points", std::ranges::count(network.boxes, Mechanism::point, &Box::mechanism)},
          {"crossings", std::ranges::count(network.boxes, Mechanism::barriers, &Box::mechanism)},
          {"stations", stations.size()},
          {"trains", imported.scenario.trains.size()},
          {"notes", imported.notes}};
}

void print_import(const Imported& imported, const std::string& output) {
  const Json summary = import_summary(imported);
  fmt::print("{}: {:.1f} km of track", printable(imported.scenario.name),
             summary["track_m"].get<double>() / 1000);
  for (const std::string_view things : {"segments", "points", "crossings", "stations", "trains"}) {
    const auto count = summary[std::string(things)].get<std::size_t>();
    fmt::print(", {} {}", count, things.substr(0, things.size() - (count == 1 ? 1 : 0)));
  }
  fmt::print("\n\nAssumed or left out:\n");
  for (const std::string& note : imported.notes) fmt::print("  - {}\n", printable(note));
  fmt::print("\nWrote {0}. Next: railmesh sim {0}\n", printable(output));
}

void run_import(const ImportArguments& arguments) {
  // With only a feed, the importer says what track data to get.
  if (arguments.options.file.empty() && arguments.options.timetable.empty()) throw CLI::RequiredError("FILE");
  spare(arguments.options.file, "its own source", arguments.output);
  spare(arguments.options.timetable, "its own source", arguments.output);
  check_writable(arguments.output, "the scenario");
  const Imported imported = import_railway(arguments.options);
  write_file(arguments.output, imported.text);
  if (arguments.json) {
    print_json(import_summary(imported));
  } else {
    print_import(imported, arguments.output.string());
  }
}

}  // namespace

void add_import(CLI::App& app, Exit& /*status*/) {
  const auto arguments = std::make_shared<ImportArguments>();
  ImportOptions& options = arguments->options;
  CLI::App& command = *app.add_subcommand("import", "Make a scenario from real track data and a timetable");
  command.add_option("FILE", options.file,
                     "OpenStreetMap (XML or PBF), railML 2 or 3, RailJSON or a SUMO network");
  command.add_option("-o,--output", arguments->output, "The scenario to write")
      ->required()
      ->type_name("OUT.yaml");
  const auto not_blank = [](const std::string& name) { return name.empty() ? "name a station" : ""; };
  CLI::Option* from = command.add_option("--from", options.from, "The station or track at the A end")
                          ->type_name("STATION")
                          ->check(not_blank);
  CLI::Option* to = command.add_option("--to", options.to, "The station or track at the B end")
                        ->type_name("STATION")
                        ->check(not_blank);
  from->needs(to);
  to->needs(from);
  command.add_flag("--whole", options.whole, "Keep sidings and branches too");
  CLI::Option* timetable =
      command.add_option("--timetable", options.timetable, "A GTFS feed, as a zip archive or a folder")
          ->type_name("GTFS");
  command.add_option("--date", options.date, "The day to take from the feed (default: its busiest)")
      ->type_name("YYYY-MM-DD")
      ->needs(timetable);
  command.add_flag("--json", arguments->json, "Print the summary as JSON");
  command.footer(
      "Without --from and --to it takes the longest line.\n\n"
      "Example:\n  railmesh import island.osm.pbf --from Douglas --to \"Port Erin\" -o line.yaml");
  command.callback([arguments] { run_import(*arguments); });
}

}  // namespace railmesh::cli
