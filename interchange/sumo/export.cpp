#include "interchange/sumo/export.hpp"

#include <set>
#include <sstream>

#include "formats/files.hpp"
#include "interchange/sumo/export_parts.hpp"

namespace railmesh {
namespace {

constexpr const char* kNetFile = "line.net.xml";
constexpr const char* kRoutesFile = "trains.rou.xml";

template <typename Id, typename Thing>
Table<Id, std::string> plain_ids(const Table<Id, Thing>& things) {
  Table<Id, std::string> ids;
  std::set<std::string> taken{"DEFAULT_VEHTYPE"};
  for (const Thing& thing : things) {
    std::string id = thing.name;
    std::ranges::replace_if(
        id, [](unsigned char byte) { return byte >= 0x80 || (std::isalnum(byte) == 0 && byte != '.'); }, '_');
    if (!taken.insert(id).second) id += fmt::format("#{}", ids.size());
    ids.add(std::move(id));
  }
  return ids;
}

void write_configuration(const Scenario& scenario, sumo::Element configuration) {
  const auto option = [&](const char* name, const auto& value) {
    configuration.add(name).set("value", value);
  };
  option("net-file", kNetFile);
  option("route-files", kRoutesFile);
  if (scenario.until) option("end", *scenario.until);
  for (const char* name : {"xml-validation", "xml-validation.net", "xml-validation.routes"})
    option(name, "never");
  option("time-to-teleport", 24 * 3600);  // a train may wait for hours, but a run must end
  option("no-step-log", true);
  option("duration-log.statistics", true);
}

template <typename Write>
std::string xml_text(const char* root, Write write) {
  pugi::xml_document document;
  write(sumo::Element(document, root));
  std::ostringstream text;
  document.save(text, "  ");
  return std::move(text).str();
}

}  // namespace

sumo::Ids::Ids(const Scenario& scenario)
    : segments(plain_ids(scenario.network.segments)),
      boxes(plain_ids(scenario.network.boxes)),
      types(plain_ids(scenario.train_types)),
      trains(plain_ids(scenario.trains)) {}

std::filesystem::path export_sumo(const Scenario& scenario, const std::filesystem::path& folder) {
  const Plan plan = make_plan(scenario);
  const sumo::Ids ids(scenario);
  const std::string net = xml_text("net", [&](sumo::Element root) { write_net(scenario, plan, ids, root); });
  const std::string routes =
      xml_text("routes", [&](sumo::Element root) { write_routes(scenario, plan, ids, root); });

  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error)
    throw InputError({folder.string()},
                     fmt::format("cannot make this folder: {}; give -o another", error.message()));
  std::filesystem::path configuration = folder / "run.sumocfg";
  write_file(folder / kNetFile, net);
  write_file(folder / kRoutesFile, routes);
  write_file(configuration,
             xml_text("configuration", [&](sumo::Element root) { write_configuration(scenario, root); }));
  return configuration;
}

}  // namespace railmesh
