#include "logic/file/logic_file.hpp"

#include <fmt/core.h>

#include "formats/files.hpp"
#include "formats/text.hpp"
#include "logic/file/expressions.hpp"
#include "logic/file/naming.hpp"
#include "logic/file/types.hpp"
#include "logic/scheduler.hpp"

namespace railmesh::logic {
namespace {

constexpr std::size_t kMaxIncludes = 200;
constexpr std::size_t kMaxInstances = 200;
constexpr std::size_t kMaxRequirements = 64;  // a search keeps a bit for each
constexpr double kMaxRandomReadings = 4096;

// A file that lacks its heading is still known by the others, so that the message is about a logic.
constexpr auto kTelltaleKeys = words("railmesh_logic", "process_types", "equipment_types");

// The version comes first: a newer file may have keys that we do not know.
void check_version(const yaml::Node& root) {
  const auto version = root.is_map() ? root.find("railmesh_logic") : std::nullopt;
  if (!version)
    root.refuse(R"(a logic starts with "railmesh_logic: 1"; add that line, or name another file)");
  if (version->number() > kLogicFormat) {
    version->refuse(
        fmt::format("this railmesh reads logics of version {}; install a newer railmesh", kLogicFormat));
  }
  if (version->number() != kLogicFormat) version->expected(std::to_string(kLogicFormat));
}

yaml::Document read_included(const yaml::Node& name) {
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(name.path(), unknown)) {
    name.refuse(fmt::format(R"(there is no file {}; give "include" a path from this file's folder)",
                            name.path().string()));
  }
  yaml::Document document = yaml::read(name.path());
  const yaml::Node root = document.root();
  check_version(root);
  for (const std::string_view key : {"include", "equipment", "processes", "requirements"}) {
    if (!root.find(key)) continue;
    name.refuse(fmt::format("{} has {}, but an included file holds only types; move that here",
                            name.path().string(), in_quotes(key)));
  }
  root.allow_keys({"railmesh_logic", "name", "equipment_types", "process_types"});
  return document;
}

void check_random(const yaml::Node& node, const Type& type) {
  double combinations = 1;
  for (const Member& member : type.members) combinations *= member.is_contact() ? member.domain.size() : 1;
  if (combinations <= kMaxRandomReadings) return;
  node.refuse(
      fmt::format(R"(random equipment may read in up to {} ways, and {} has more; describe its "moves")",
                  kMaxRandomReadings, type.name));
}

void add_instance(const yaml::Node& node, bool is_process, Logic& logic) {
  constexpr auto kKeys = words("id", "type", "uses", "behaviour");
  node.allow_keys(std::span(kKeys).first(is_process ? 3 : 4));
  Instance instance{read_new_name(node.at("id"), logic.instances, kMaxInstances, "processes and equipment")};
  instance.type = TypeId(place_named(logic.types, trimmed(node.at("type").text()), node.at("type"),
                                     is_process ? "type of process" : "type of equipment",
                                     [&](const Type& type) { return type.is_process == is_process; }));
  const Type& type = logic.types[instance.type];
  if (const auto behaviour = node.find("behaviour")) instance.behaviour = behaviour->word<Behaviour>();
  if (instance.behaviour == Behaviour::random) check_random(node, type);

  for (std::size_t role = 0; role < kRoles; ++role) instance.first[role] = logic.slots[role].size();
  const InstanceId id = logic.instances.add(std::move(instance));
  for (const MemberId member : type.members.ids())
    logic.slots[index(type.members[member].role)].push_back({id, member});
  (is_process ? logic.processes : logic.equipment).push_back(id);
}

std::vector<InstanceId> read_wires(const yaml::Node& node, const Link& link, const Logic& logic) {
  std::vector<InstanceId> wires;
  for (const yaml::Node& name : node.items()) {
    const auto id =
        InstanceId(place_named(logic.instances, trimmed(name.text()), name, "process or equipment"));
    if (logic[id].type != link.type) {
      name.refuse(fmt::format("{} has the type {}; give {} one of the type {}", logic[id].name,
                              logic.type_of(id).name, in_quotes(link.name), logic.types[link.type].name));
    }
    if (contains(wires, id)) name.refuse(fmt::format("{} is listed twice; remove one", logic[id].name));
    wires.push_back(id);
  }
  return wires;
}

// A list that is left out would make every "all" over it true, so an empty one must be written down.
Table<LinkId, std::vector<InstanceId>> read_wiring(const yaml::Node& node, const Type& type,
                                                   const Logic& logic) {
  Table<LinkId, std::vector<InstanceId>> wiring(type.links.size());
  std::vector<LinkId> missing = type.links.ids();
  for (const auto& [name, value] : node.map("uses")) {
    const auto id = LinkId(place_named(type.links, name.text(), name, "name that " + type.name + " uses"));
    wiring[id] = read_wires(value, type.links[id], logic);
    if (!type.links[id].many && wiring[id].size() != 1)
      value.refuse(
          fmt::format("{} is not a list in {}; name exactly one", in_quotes(name.text()), type.name));
    std::erase(missing, id);
  }
  if (!missing.empty()) {
    const Link& link = type.links[missing.front()];
    node.refuse(fmt::format(R"({} is not wired; under "uses", give it {} of the type {}{})",
                            in_quotes(link.name), link.many ? "a list" : "one", logic.types[link.type].name,
                            link.many ? ", or [] for none" : ""));
  }
  return wiring;
}

void read_station(const yaml::Node& root, Logic& logic) {
  Table<InstanceId, yaml::Node> nodes;
  for (const bool is_process : {true, false}) {
    for (const yaml::Node& node : root.list(is_process ? "processes" : "equipment")) {
      add_instance(node, is_process, logic);
      nodes.add(node);
    }
  }
  for (const InstanceId id : logic.instances.ids()) {
    logic.instances[id].links = read_wiring(nodes[id], logic.type_of(id), logic);
    logic.station.links.add({id});
  }
}

Requirement read_requirement(const yaml::Node& node, const Logic& logic, const Type& station) {
  using Kind = Requirement::Kind;
  node.allow_keys({"id", "about", "always", "never", "once", "then", "until", "possible"});
  Requirement requirement{
      .name = read_new_name(node.at("id"), logic.requirements, kMaxRequirements, "requirements"),
      .source = node.source()};
  if (from_name<Failure::Kind>(requirement.name))
    node.at("id").refuse(
        fmt::format("{} is a built-in check; choose another id", in_quotes(requirement.name)));
  if (const auto about = node.find("about")) requirement.about = trimmed(about->text());

  constexpr auto kKinds = names(Kind{});
  const auto has = [&](std::string_view key) { return node.find(key).has_value(); };
  if (std::ranges::count_if(kKinds, has) != 1)
    node.refuse(R"(give a requirement exactly one of "always", "never", "once" and "possible")");
  requirement.kind = static_cast<Kind>(std::ranges::find_if(kKinds, has) - kKinds.begin());

  const Scope scope{requirement.kind == Kind::possible ? Scope::Kind::possibility : Scope::Kind::requirement,
                    logic.types, station};
  if (requirement.kind != Kind::once) {
    if (has("then") || has("until")) node.refuse(R"("then" and "until" go only with "once"; remove them)");
    requirement.condition = read_condition(node.at(name_of(requirement.kind)), scope);
    return requirement;
  }
  requirement.once = read_condition(node.at("once"), scope);
  requirement.condition = read_condition(node.at("then"), scope);
  if (has("until")) requirement.until = read_condition(node.at("until"), scope);
  return requirement;
}

}  // namespace

bool is_logic_file(const std::filesystem::path& file) {
  std::error_code unknown;
  if (!std::filesystem::is_regular_file(file, unknown)) return false;
  const std::string text = read_text(file);
  const std::string lower = lower_case(text);
  // A large scenario is spared a second parse.
  if (std::ranges::none_of(kTelltaleKeys, [&](auto key) { return lower.find(key) != std::string::npos; }))
    return false;
  const yaml::Document document(text, file);
  const yaml::Node root = document.root();
  return root.is_map() &&
         std::ranges::any_of(kTelltaleKeys, [&](auto key) { return root.find(key).has_value(); });
}

Logic read_logic(const std::filesystem::path& file) {
  return parse_logic(read_bytes(file), file);
}

Logic parse_logic(std::string_view text, const std::filesystem::path& file) {
  const yaml::Document document(decode_text(std::string(text), file), file);
  const yaml::Node root = document.root();
  check_version(root);
  root.allow_keys({"railmesh_logic", "name", "include", "equipment_types", "process_types", "equipment",
                   "processes", "requirements"});
  const auto name = root.find("name");
  Logic logic{name ? name->string() : file.stem().string(), {file.string()}};

  std::vector<yaml::Document> files;
  for (const yaml::Node& included : root.list("include")) {
    if (files.size() == kMaxIncludes)
      included.refuse(fmt::format("a logic may include up to {} files; join some", kMaxIncludes));
    files.push_back(read_included(included));
    if (contains(logic.files, included.path().string()))
      included.refuse("this file is included twice; remove one");
    logic.files.push_back(included.path());
  }
  files.push_back(document);
  logic.types = read_types(files);
  read_station(root, logic);

  Type station;
  for (const Instance& instance : logic.instances) station.links.add({instance.name, instance.type});
  for (const yaml::Node& node : root.list("requirements"))
    logic.requirements.push_back(read_requirement(node, logic, station));
  return logic;
}

}  // namespace railmesh::logic
