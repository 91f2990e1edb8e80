#include "logic/file/types.hpp"

#include <fmt/core.h>

#include "formats/text.hpp"
#include "logic/file/expressions.hpp"
#include "logic/file/naming.hpp"

namespace railmesh::logic {
namespace {

constexpr std::size_t kMaxTypes = 200;
constexpr std::size_t kMaxPerType = 100;  // members, links or automatic commands
constexpr std::size_t kMaxWords = 256;

Domain read_words(const yaml::Node& list) {
  Domain domain{Domain::Kind::word};
  for (const yaml::Node& item : list.items()) {
    if (same_word(item.text(), "true") || same_word(item.text(), "false"))
      item.refuse(R"(true and false cannot be in a list of values; write "boolean" in place of the list)");
    std::string word = read_name(item);
    check_new(item, contains(domain.words, word), domain.words.size(), kMaxWords, "values of a list");
    domain.words.push_back(std::move(word));
  }
  if (domain.words.empty()) list.refuse("this list is empty; give it at least one value");
  domain.most = static_cast<int>(domain.words.size()) - 1;
  return domain;
}

Domain read_domain(const yaml::Node& node) {
  if (node.is_list()) return read_words(node);
  const std::string_view text = node.is_scalar() ? trimmed(node.text()) : "";
  if (same_word(text, "boolean")) return {};
  const auto bound = [](std::string_view part) {
    return is_numeral(trimmed(part)) ? parse_number(part).value_or(kInfinity) : kInfinity;
  };
  const std::size_t dots = text.find("..");
  if (dots != std::string_view::npos) {
    const double least = bound(text.substr(0, dots));
    const double most = bound(text.substr(dots + 2));
    if (least <= most && most <= UINT8_MAX)
      return {Domain::Kind::number, static_cast<int>(least), static_cast<int>(most)};
  }
  node.expected("boolean, a list of values such as [up, down], or a range within 0..255");
}

void add_member(Type& type, const yaml::Node& name, Member member) {
  member.name = read_new_name(
      name, type.members, kMaxPerType,
      type.is_process ? "variables and manual commands of a type" : "readings and controls of a type");
  member.offset = std::ranges::count(type.members, member.role, &Member::role);
  type.members.add(std::move(member));
}

void declare_process(const yaml::Node& node, Type& type) {
  type.members.add({"state", Role::variable, read_words(node.at("states"))});
  for (const auto& [name, domain] : node.map("variables"))
    add_member(type, name, {.role = Role::variable, .domain = read_domain(domain)});
  for (const auto& [name, operation] : node.map("manual")) add_member(type, name, {.role = Role::command});
  for (const auto& [name, operation] : node.map("automatic"))
    type.automatic.push_back(
        {read_new_name(name, type.automatic, kMaxPerType, "automatic commands of a type")});
}

void declare_equipment(const yaml::Node& node, Type& type) {
  for (const auto& [name, domain] : node.map("readings"))
    add_member(type, name, {.role = Role::reading, .domain = read_domain(domain)});
  for (const auto& [name, domain] : node.map("hidden"))
    add_member(type, name, {.role = Role::reading, .domain = read_domain(domain), .hidden = true});
  for (const yaml::Node& name : node.list("controls")) add_member(type, name, {.role = Role::control});
}

// All that another type can refer to.
Type declaration(const yaml::Node& node, bool is_process, const Table<TypeId, Type>& earlier) {
  if (is_process) {
    node.allow_keys({"id", "uses", "states", "variables", "manual", "automatic", "resume"});
  } else {
    node.allow_keys({"id", "uses", "readings", "hidden", "controls", "contradictory", "moves"});
  }
  Type type{read_new_name(node.at("id"), earlier, kMaxTypes, "types"), node.source(), is_process};
  (is_process ? declare_process : declare_equipment)(node, type);
  return type;
}

Table<LinkId, Link> read_links(const yaml::Node& node, const Type& user, const Table<TypeId, Type>& types) {
  const auto may_use = [&](const Type& type) { return user.is_process || !type.is_process; };
  Table<LinkId, Link> links;
  for (const auto& [name, value] : node.map("uses")) {
    const std::vector<yaml::Node> items = value.items();
    if (items.size() != 1) value.refuse("name one type here: TYPE for one of them, or [TYPE] for any number");
    const auto type = TypeId(place_named(types, trimmed(items[0].text()), value,
                                         user.is_process ? "type" : "type of equipment", may_use));
    links.add({read_new_name(name, links, kMaxPerType, "names that a type uses"), type, value.is_list()});
  }
  return links;
}

// `otherwise` ends the operation after a test that fails and has no exception of its own. The recursion is no
// deeper than the YAML, which has a limit.
Operation read_operation(const yaml::Node& node, const Scope& scope, Ending otherwise) {
  Operation operation;
  if (node.is_scalar()) {
    operation.ending = node.word<Ending>();
    return operation;
  }
  node.allow_keys({"verify", "send", "assign", "then"});
  for (const yaml::Node& item : node.list("verify")) {
    if (item.is_map()) item.allow_keys({"that", "else"});
    Test test{read_condition(item.is_map() ? item.at("that") : item, scope), {.ending = otherwise}};
    if (const auto exception = item.is_map() ? item.find("else") : std::nullopt)
      test.exception = read_operation(*exception, scope, otherwise);
    operation.tests.push_back(std::move(test));
  }
  for (const yaml::Node& item : node.list("send")) operation.sends.push_back(read_send(item, scope));
  operation.assignments = read_assignments(node, scope);
  if (const auto then = node.find("then")) operation.ending = then->word<Ending>();
  return operation;
}

void define_process(const yaml::Node& node, Type& type, const Table<TypeId, Type>& types) {
  const auto entry = [&](const std::pair<yaml::Node, yaml::Node>& pair, Ending otherwise) {
    Operation operation = read_operation(pair.second, {Scope::Kind::process, types, type}, otherwise);
    operation.name = trimmed(pair.first.text());
    operation.source = pair.first.source();
    return operation;
  };
  for (const auto& pair : node.map("manual")) type.manual.push_back(entry(pair, Ending::terminate));
  std::size_t next = 0;
  for (const auto& pair : node.map("automatic")) type.automatic[next++] = entry(pair, Ending::terminate);

  const std::vector<std::string>& words = type.members[kState].domain.words;
  const std::vector<std::string_view> states(words.begin(), words.end());
  type.resume.resize(states.size());
  for (const auto& pair : node.map("resume")) {
    const auto state = std::ranges::find(states, pair.first.text());
    if (state == states.end()) refuse_unknown(pair.first, "state of " + type.name, pair.first.text(), states);
    type.resume[state - states.begin()] = entry(pair, Ending::wait);
  }
}

std::vector<MemberId> read_group(const yaml::Node& node, const Type& type) {
  const auto is_control = [](const Member& member) { return member.role == Role::control; };
  std::vector<MemberId> group;
  for (const yaml::Node& name : node.items()) {
    const auto id =
        MemberId(place_named(type.members, name.text(), name, "control of " + type.name, is_control));
    if (!contains(group, id)) group.push_back(id);
  }
  if (group.size() < 2) node.refuse("it takes two controls to contradict; list them as in [lower, raise]");
  return group;
}

Move read_move(const yaml::Node& node, const Scope& scope) {
  node.allow_keys({"when", "may", "assign"});
  const bool due = node.find("when").has_value();
  if (due == node.find("may").has_value()) node.refuse(R"(give a move exactly one of "when" and "may")");
  Move move{due, read_condition(node.at(due ? "when" : "may"), scope).expression,
            read_assignments(node, scope)};
  if (move.assignments.empty()) node.refuse(R"(this move changes nothing; give it an "assign")");
  return move;
}

void define_equipment(const yaml::Node& node, Type& type, const Table<TypeId, Type>& types) {
  std::vector<yaml::Node> groups = node.list("contradictory");
  if (!groups.empty() && std::ranges::all_of(groups, &yaml::Node::is_scalar))
    groups = {node.at("contradictory")};
  for (const yaml::Node& group : groups) type.contradictory.push_back(read_group(group, type));
  for (const yaml::Node& move : node.list("moves"))
    type.moves.push_back(read_move(move, {Scope::Kind::equipment, types, type}));
}

}  // namespace

Table<TypeId, Type> read_types(std::span<const yaml::Document> files) {
  Table<TypeId, Type> types;
  Table<TypeId, yaml::Node> nodes;
  for (const yaml::Document& file : files) {
    for (const bool is_process : {false, true}) {
      for (const yaml::Node& node : file.root().list(is_process ? "process_types" : "equipment_types")) {
        types.add(declaration(node, is_process, types));
        nodes.add(node);
      }
    }
  }
  for (const TypeId id : types.ids()) {
    Type& type = types[id];
    type.links = read_links(nodes[id], type, types);
    (type.is_process ? define_process : define_equipment)(nodes[id], type, types);
  }
  return types;
}

}  // namespace railmesh::logic
