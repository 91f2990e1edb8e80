#include "safety_case/argument.hpp"

#include <fmt/core.h>

#include <set>

#include "formats/text.hpp"
#include "formats/yaml.hpp"

namespace railmesh::safety_case {
namespace {

constexpr int kCaseFormat = 1;
constexpr std::size_t kMaxNodes = 10'000;
constexpr std::uint64_t kMaxRuns = 10'000'000;
constexpr std::uint64_t kMaxMishaps = 100;

RuleEvidence read_rule_evidence(const yaml::Node& node) {
  RuleEvidence evidence;
  for (const yaml::Node& id : node.items()) evidence.ids.push_back(id.string());
  if (evidence.ids.empty()) node.expected("one or more rules");
  return evidence;
}

SearchEvidence read_search_evidence(const yaml::Node& node) {
  node.allow_keys({"crashes", "cancels", "wipes", "max_states", "max_seconds"});
  SearchEvidence evidence;
  if (const auto crashes = node.find("crashes")) evidence.crashes = crashes->whole(kMaxMishaps);
  if (const auto cancels = node.find("cancels")) evidence.cancels = cancels->whole(kMaxMishaps);
  if (const auto wipes = node.find("wipes")) evidence.wipes = wipes->whole(kMaxMishaps);
  if (const auto states = node.find("max_states")) evidence.max_states = states->whole();
  if (const auto seconds = node.find("max_seconds")) evidence.max_seconds = seconds->positive();
  return evidence;
}

CampaignEvidence read_campaign_evidence(const yaml::Node& node) {
  node.allow_keys({"runs", "seed", "faults"});
  CampaignEvidence evidence{.runs = node.at("runs").whole(kMaxRuns)};
  if (evidence.runs == 0) node.at("runs").expected("at least 1");
  if (const auto seed = node.find("seed")) evidence.seed = seed->whole();
  for (const yaml::Node& kind : node.list("faults")) evidence.faults.push_back(kind.word<FaultKind>());
  return evidence;
}

// Which one of `keys` the node has.
std::size_t sole_key(const yaml::Node& node, std::span<const std::string_view, 3> keys) {
  const auto has = [&](std::string_view key) { return node.find(key).has_value(); };
  if (std::ranges::count_if(keys, has) != 1) {
    node.refuse(fmt::format(R"(give exactly one of "{}", "{}" and "{}" here, with a value)", keys[0], keys[1],
                            keys[2]));
  }
  return std::ranges::find_if(keys, has) - keys.begin();
}

Evidence read_evidence(const yaml::Node& node, const yaml::Node& root) {
  const auto logic = node.find("logic");
  Evidence evidence{(logic ? *logic : (node.find("scenario") ? node : root).at("scenario")).path(),
                    logic.has_value()};
  if (logic && (node.find("scenario") || !node.find("verify")))
    logic->refuse(R"(a logic is evidence on its own, by a search; give it "verify: {}" and no "scenario")");
  sole_key(node, words("rule", "verify", "campaign"));
  if (const auto rule = node.find("rule")) evidence.method = read_rule_evidence(*rule);
  if (const auto search = node.find("verify")) evidence.method = read_search_evidence(*search);
  if (const auto campaign = node.find("campaign")) evidence.method = read_campaign_evidence(*campaign);
  return evidence;
}

Node read_node(const yaml::Node& from, const yaml::Node& root) {
  if (from.is_map() && from.find("evidence")) {
    from.allow_keys({"id", "evidence", "context", "assumption", "justification", "scenario", "logic", "rule",
                     "verify", "campaign"});
  } else {
    from.allow_keys(
        {"id", "goal", "strategy", "evidence", "context", "assumption", "justification", "supported_by"});
  }
  Node node{.kind = static_cast<NodeKind>(sole_key(from, names(NodeKind{}))), .source = from.source()};
  node.text = trimmed(from.at(name_of(node.kind)).text());
  if (const auto id = from.find("id")) node.id = id->string();
  for (const NoteKind kind : {NoteKind::context, NoteKind::assumption, NoteKind::justification}) {
    for (const yaml::Node& note : from.list(name_of(kind)))
      node.notes.push_back({kind, std::string(trimmed(note.text()))});
  }
  if (node.kind == NodeKind::evidence) node.evidence = read_evidence(from, root);
  return node;
}

// The recursion is no deeper than the YAML, which has a limit.
std::size_t add_subtree(const yaml::Node& from, const yaml::Node& root, std::size_t depth,
                        std::vector<Node>& nodes) {
  const std::size_t place = nodes.size();
  if (place == kMaxNodes) from.refuse(fmt::format("a case may have up to {} nodes; split it", kMaxNodes));
  nodes.push_back(read_node(from, root));
  nodes[place].depth = depth;
  for (const yaml::Node& child : from.list("supported_by")) {
    const std::size_t child_place = add_subtree(child, root, depth + 1, nodes);
    nodes[place].supported_by.push_back(child_place);
  }
  return place;
}

// Nodes without an id are numbered as the notation has it: G1, S1 and, for a solution, Sn1.
void give_ids(std::vector<Node>& nodes) {
  std::set<std::string> taken;
  for (const Node& node : nodes) {
    if (!node.id.empty() && !taken.insert(node.id).second) {
      throw InputError(node.source, fmt::format("the id {} is used twice; rename one", in_quotes(node.id)));
    }
  }
  std::array<int, names(NodeKind{}).size()> counts{};
  for (Node& node : nodes) {
    while (node.id.empty()) {
      const std::string id =
          fmt::format("{}{}", words("G", "S", "Sn")[index(node.kind)], ++counts[index(node.kind)]);
      if (!taken.contains(id)) node.id = id;
    }
  }
}

}  // namespace

Argument read_argument(const std::filesystem::path& file) {
  const yaml::Document document = yaml::read(file);
  const yaml::Node root = document.root();
  if (!root.is_map() || root.find("segments") || root.find("line")) {
    root.refuse(
        R"(this is not a safety case; write one that has an "argument" and names this file as its "scenario")");
  }
  if (const auto version = root.find("railmesh"); version && version->number() != kCaseFormat) {
    version->refuse(
        fmt::format("this railmesh reads safety cases of version {}; install a newer railmesh", kCaseFormat));
  }
  root.allow_keys({"railmesh", "name", "scenario", "rules", "argument"});
  const auto name = root.find("name");
  Argument argument{file, name ? name->string() : file.stem().string()};
  for (const yaml::Node& rules : root.list("rules")) argument.rule_files.push_back(rules.path());
  add_subtree(root.at("argument"), root, 0, argument.nodes);
  if (argument.nodes[0].kind != NodeKind::goal)
    root.at("argument").refuse(R"(start the argument with a "goal")");
  give_ids(argument.nodes);
  return argument;
}

}  // namespace railmesh::safety_case
