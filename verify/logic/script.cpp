#include "verify/logic/script.hpp"

#include <fmt/format.h>

#include "formats/text.hpp"
#include "formats/yaml.hpp"

namespace railmesh::logic {
namespace {

constexpr std::uint64_t kStoryFormat = 1;
constexpr std::size_t kMaxCycles = 100'000;
constexpr std::string_view kWrongLogic = "replay a story on the logic that it came from";

std::size_t read_slot(const Logic& logic, Role role, const yaml::Node& name) {
  const std::vector<Slot>& slots = logic.slots_of(role);
  const auto found = std::ranges::find(slots, name.text(), [&](Slot slot) { return logic.name_of(slot); });
  if (found == slots.end()) {
    name.refuse(fmt::format("the logic has no {} {}; {}",
                            role == Role::command ? "manual command" : "reading", in_quotes(name.text()),
                            kWrongLogic));
  }
  return found - slots.begin();
}

Value read_value(const Member& member, const yaml::Node& node) {
  if (member.domain.kind == Domain::Kind::boolean) return node.boolean() ? 1 : 0;
  for (int value = member.domain.least; value <= member.domain.most; ++value) {
    if (member.domain.text_of(value) == node.text()) return value;
  }
  node.refuse(fmt::format("{} cannot be {}; {}", member.name, in_quotes(node.text()), kWrongLogic));
}

}  // namespace

std::string script_text(const Logic& logic, const Script& script, const Finding& finding) {
  std::string text = fmt::format("# Breaks: {}\nrailmesh_logic_story: {}\ncycles:{}\n", finding.rule,
                                 kStoryFormat, script.empty() ? " []" : "");
  for (const ScriptedCycle& step : script) {
    std::vector<std::string> readings;
    for (const auto& [place, value] : step.readings) {
      const Slot slot = logic.slots_of(Role::reading)[place];
      const Domain& domain = logic[slot].domain;
      const std::string word = domain.text_of(value);
      readings.push_back(yaml::scalar(logic.name_of(slot)) + ": " +
                         (domain.kind == Domain::Kind::word ? yaml::scalar(word) : word));
    }
    std::vector<std::string> parts;
    if (!readings.empty()) parts.push_back(fmt::format("equipment: {{{}}}", fmt::join(readings, ", ")));
    if (step.command)
      parts.push_back("command: " +
                      yaml::scalar(logic.name_of(logic.slots_of(Role::command)[*step.command])));
    text += fmt::format("  - {{{}}}\n", fmt::join(parts, ", "));
  }
  return text;
}

Script read_script(const Logic& logic, const std::filesystem::path& file) {
  const yaml::Document document = yaml::read(file);
  const yaml::Node root = document.root();
  const auto version = root.is_map() ? root.find("railmesh_logic_story") : std::nullopt;
  if (!version)
    root.refuse("this is not a logic's story; give a file that `railmesh verify` saved for a logic");
  if (version->whole() != kStoryFormat) version->refuse("this story is too new; install a newer railmesh");
  root.allow_keys({"railmesh_logic_story", "cycles"});
  Script script;
  for (const yaml::Node& node : root.at("cycles").items()) {
    if (script.size() == kMaxCycles)
      node.refuse(fmt::format("a story has at most {} cycles; cut it short", kMaxCycles));
    node.allow_keys({"equipment", "command"});
    ScriptedCycle& step = script.emplace_back();
    for (const auto& [name, value] : node.map("equipment")) {
      const std::size_t place = read_slot(logic, Role::reading, name);
      step.readings.emplace_back(place, read_value(logic[logic.slots_of(Role::reading)[place]], value));
    }
    if (const auto command = node.find("command")) step.command = read_slot(logic, Role::command, *command);
  }
  return script;
}

}  // namespace railmesh::logic
