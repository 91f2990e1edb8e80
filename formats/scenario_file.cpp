#include "formats/scenario_file.hpp"

#include "formats/files.hpp"
#include "formats/scenario_parts.hpp"

namespace railmesh {
namespace {

constexpr std::size_t kMaxLineFiles = 8;
constexpr Seconds kShortestConfirmation = 5;

// The version comes first: a newer file may have keys that we do not know.
void check_heading(const yaml::Node& root) {
  constexpr std::string_view kNoScenario =
      R"(this is not a railmesh scenario; start it with "railmesh: 1", or convert track data with "railmesh import")";
  if (!root.is_map() || !(root.find("railmesh") || root.find("segments") || root.find("line")))
    root.refuse(kNoScenario);
  const auto version = root.find("railmesh");
  if (version && version->number() > kScenarioFormat) {
    version->refuse(fmt::format(
        "the file has format version {}, and this railmesh reads version {}; install a newer railmesh",
        version->text(), kScenarioFormat));
  }
  if (version && version->number() != kScenarioFormat) version->expected(std::to_string(kScenarioFormat));
  root.allow_keys({"railmesh", "name", "credit", "line", "until", "seed", "must_finish", "settings", "radio",
                   "segments", "boxes", "train_types", "trains", "faults", "commands", "signals", "routes"});
  if (!version) root.refuse(R"(the format version is missing; start the file with "railmesh: 1")");
}

// The scenario, the file that its "line" names, and so on to the one that has the track.
std::vector<yaml::Document> follow_lines(yaml::Document scenario) {
  std::vector<yaml::Document> files{std::move(scenario)};
  while (true) {
    const yaml::Node root = files.back().root();
    check_heading(root);
    const auto line = root.find("line");
    if (!line) return files;
    if (root.find("segments") || root.find("boxes")) {
      line->refuse(
          R"(the track comes either from "line" or from "segments" and "boxes"; remove one of them)");
    }
    std::error_code unknown;
    if (!std::filesystem::is_regular_file(line->path(), unknown)) {
      line->refuse(fmt::format(R"(there is no file {}; give "line" a path from this file's folder)",
                               line->path().string()));
    }
    for (const yaml::Document& earlier : files) {
      if (std::filesystem::equivalent(earlier.root().source().file, line->path(), unknown)) {
        line->refuse(fmt::format(
            R"("line" leads round in a cycle back to {}; name a file that has "segments")", line->text()));
      }
    }
    if (files.size() > kMaxLineFiles) {
      line->refuse(
          fmt::format(R"("line" leads through more than the limit of {} files; name the last one directly)",
                      kMaxLineFiles));
    }
    files.push_back(yaml::read(line->path()));
  }
}

Settings read_settings(const yaml::Node& node) {
  node.allow_keys({"overlap", "dwell", "point_throw", "operator_delay", "confirmation", "clearance"});
  Settings settings;
  if (const auto value = node.find("overlap")) settings.overlap = value->number(0, kLongestLength);
  if (const auto value = node.find("dwell")) settings.dwell = value->time();
  if (const auto value = node.find("point_throw")) settings.point_throw = value->time();
  if (const auto value = node.find("operator_delay")) settings.operator_delay = value->time();
  if (const auto value = node.find("confirmation")) {
    settings.confirmation = value->time();
    if (settings.confirmation < kShortestConfirmation) {
      value->refuse(fmt::format("a train could not renew its locks that often; give at least {} seconds",
                                kShortestConfirmation));
    }
  }
  return settings;
}

// It is a fact of the track, so a borrowed line keeps its own unless the scenario gives another.
Metres usual_clearance(const std::vector<yaml::Document>& files) {
  for (const yaml::Document& file : files) {
    const auto settings = file.root().find("settings");
    if (const auto value = settings ? settings->find("clearance") : std::nullopt)
      return value->number(0, kLongestLength);
  }
  return 0;
}

RadioQuality read_radio(const yaml::Node& node) {
  node.allow_keys({"latency", "jitter", "loss", "duplicate"});
  RadioQuality radio;
  if (const auto value = node.find("latency")) radio.latency = value->time();
  if (const auto value = node.find("jitter")) radio.jitter = value->time();
  if (const auto value = node.find("loss")) radio.loss = value->number(0, 1);
  if (const auto value = node.find("duplicate")) radio.duplicate = value->number(0, 1);
  return radio;
}

NodeId read_box_or_train(const yaml::Node& name, const ScenarioNames& names) {
  if (const auto box = names.boxes.find(name.text())) return *box;
  if (const auto train = names.trains.find(name.text())) return *train;
  std::vector<std::string_view> known = names.boxes.names();
  known.insert(known.end(), names.trains.names().begin(), names.trains.names().end());
  name.refuse(fmt::format("unknown target {}; {}", in_quotes(name.text()),
                          name_remedy(name.text(), known, "name a box or a train")));
}

[[noreturn]] void refuse_target(const yaml::Node& name, NodeId target, std::string_view action,
                                std::string_view wanted, const Network& network) {
  const BoxId* box = std::get_if<BoxId>(&target);
  const std::string_view kind = box != nullptr ? name_of(network[*box].kind) : "train";
  const std::string_view why =
      box != nullptr && !network[*box].has_controller() ? ", which has no controller" : "";
  name.refuse(fmt::format("{} does not apply to {} {}{}; name a {}", action, kind, name.text(), why, wanted));
}

Fault read_fault(const yaml::Node& node, const ScenarioNames& names, const Network& network) {
  node.allow_keys({"at", "kind", "target", "for", "after_effects"});
  Fault fault{.at = node.at("at").time(),
              .kind = node.at("kind").word<FaultKind>(),
              .target = read_box_or_train(node.at("target"), names)};
  if (!can_strike(fault.kind, fault.target, network)) {
    refuse_target(node.at("target"), fault.target, name_of(fault.kind), name_of(target_of(fault.kind)),
                  network);
  }
  if (const auto lasts = node.find("for")) fault.lasts = lasts->time();
  if (const auto effects = node.find("after_effects")) {
    if (fault.kind != FaultKind::crash) effects->refuse(R"(only a crash has "after_effects"; remove it)");
    fault.after_effects = static_cast<unsigned>(effects->whole(UINT32_MAX));
  }
  return fault;
}

Target read_target(const yaml::Node& name, Verb verb, const ScenarioNames& names, const Network& network) {
  const auto box = [&](std::string_view wanted, auto suits) {
    const NodeId target = read_box_or_train(name, names);
    const BoxId* id = std::get_if<BoxId>(&target);
    if (id == nullptr || !suits(network[*id])) refuse_target(name, target, name_of(verb), wanted, network);
    return *id;
  };
  const auto is_crossing = [](const Box& one) { return one.mechanism() == Mechanism::barriers; };
  const auto has_controller = [](const Box& one) { return one.has_controller(); };
  switch (verb) {
    case Verb::hold:
    case Verb::resume:
    case Verb::cancel:
    case Verb::withdraw: return names.trains[name];
    case Verb::block:
    case Verb::unblock:
    case Verb::limit:
    case Verb::direction: return names.segments[name];
    case Verb::close:
    case Verb::open:
    case Verb::restore_automatic: return box("crossing", is_crossing);
    case Verb::release: return box("box", has_controller);
    case Verb::commission:
      if (const auto train = names.trains.find(name.text())) return *train;
      return box("box or train", has_controller);
  }
  fail("every verb has a target");
}

ScriptedInstruction read_command(const yaml::Node& node, const ScenarioNames& names, const Network& network) {
  node.allow_keys({"at", "do", "target", "speed", "direction", "by", "insist"});
  const Verb verb = node.at("do").word<Verb>();
  Instruction instruction{
      .verb = verb, .target = read_target(node.at("target"), verb, names, network), .by = "scenario"};
  if (const auto speed = node.find("speed")) {
    if (verb != Verb::limit) speed->refuse(R"(only "do: limit" has a "speed"; remove it)");
    instruction.speed = read_speed(*speed);
  }
  if (verb == Verb::direction) {
    instruction.direction = read_direction(node.at("direction"));
  } else if (const auto direction = node.find("direction")) {
    direction->refuse(R"(only "do: direction" has a "direction"; remove it)");
  }
  if (const auto by = node.find("by")) instruction.by = by->text();
  const auto insist = node.find("insist");
  return {node.at("at").time_of_day(), instruction, insist && insist->boolean()};
}

Scenario read_heading(const yaml::Node& root, const std::filesystem::path& file) {
  Scenario scenario{.name = file.stem().string(), .source = {file.string()}};
  if (const auto name = root.find("name")) scenario.name = name->text();
  if (const auto credit = root.find("credit")) scenario.credit = credit->text();
  if (const auto until = root.find("until")) scenario.until = until->time_of_day();
  if (const auto seed = root.find("seed")) scenario.seed = seed->whole();
  if (const auto must_finish = root.find("must_finish")) scenario.must_finish = must_finish->boolean();
  if (const auto settings = root.find("settings")) scenario.settings = read_settings(*settings);
  if (const auto radio = root.find("radio")) scenario.radio = read_radio(*radio);
  return scenario;
}

Scenario scenario_from(std::string bytes, const std::filesystem::path& file) {
  const std::vector<yaml::Document> files = follow_lines({decode_text(std::move(bytes), file), file});
  const yaml::Node root = files.front().root();
  const yaml::Node line = files.back().root();
  Scenario scenario = read_heading(root, file);
  if (const auto credit = line.find("credit"); credit && scenario.credit.empty())
    scenario.credit = credit->text();

  ScenarioNames names;
  scenario.network = read_network(line, names, usual_clearance(files));
  const Network& network = scenario.network;
  scenario.interlocking = read_interlocking(root, names, network);
  read_trains(root, names, scenario);
  // The orders in a borrowed line that has trains of its own are about those trains.
  if (files.size() == 1 || !line.find("trains")) read_orders(line, names, scenario);
  for (const yaml::Node& node : root.list("faults"))
    scenario.faults.push_back(read_fault(node, names, network));
  for (const yaml::Node& node : root.list("commands"))
    scenario.commands.push_back(read_command(node, names, network));
  for (const yaml::Document& document : files)
    std::ranges::copy(document.doubts(), std::back_inserter(scenario.warnings));
  return scenario;
}

}  // namespace

Scenario read_scenario(const std::filesystem::path& file) {
  return scenario_from(read_bytes(file), file);
}

std::vector<std::filesystem::path> scenario_inputs(const std::filesystem::path& file) {
  const std::vector<yaml::Document> files = follow_lines(yaml::read(file));
  std::vector<std::filesystem::path> inputs;
  inputs.reserve(files.size());
  for (const yaml::Document& document : files) inputs.emplace_back(document.root().source().file);
  for (const yaml::Node& type : files.front().root().list("train_types")) {
    const auto traction = type.find("traction");
    if (traction && traction->is_scalar() && !contains(inputs, traction->path()))
      inputs.push_back(traction->path());
  }
  return inputs;
}

Scenario parse_scenario(std::string_view text, const std::filesystem::path& file) {
  return scenario_from(std::string(text), file);
}

}  // namespace railmesh
