#include "verify/protocol/script.hpp"

#include <fmt/core.h>

#include "formats/yaml.hpp"

namespace railmesh::verify {
namespace {

constexpr std::uint64_t kStoryFormat = 1;
constexpr std::size_t kMaxSteps = 100'000;

// Names may hold any character, and YAML ends a comment at more than a newline.
std::string comment(std::string_view text) {
  const std::string scalar = yaml::scalar(text);
  return "# " + (scalar.starts_with('"') ? scalar.substr(1, scalar.size() - 2) : scalar);
}

template <typename Id, typename T>
Id look_up(const Table<Id, T>& table, const yaml::Node& step, std::string_view key) {
  const yaml::Node name = step.at(key);
  const auto id = table.named(name.text());
  if (!id)
    name.refuse(
        fmt::format(R"(the scenario has no {} "{}"; replay a story on the scenario that it came from)", key,
                    name.text()));
  return *id;
}

Event read_event(const Scenario& scenario, const yaml::Node& step) {
  step.allow_keys({"event", "train", "box", "detail"});
  Event event{step.at("event").word<Event::Kind>()};
  if (event.has_train()) event.train = look_up(scenario.trains, step, "train");
  if (event.has_box()) event.box = look_up(scenario.network.boxes, step, "box");
  if (const auto detail = step.find("detail")) event.detail = detail->whole(UINT32_MAX);
  return event;
}

}  // namespace

std::string script_text(const Scenario& scenario, const Script& script, const Finding& finding,
                        const std::vector<std::string>& sentences) {
  std::string text = fmt::format("{}\nrailmesh_story: {}\nold_messages: {}\nsteps:{}\n",
                                 comment(finding.rule + ": " + finding.text), kStoryFormat,
                                 script.old_messages, script.events.empty() ? " []" : "");
  for (std::size_t i = 0; i < script.events.size(); ++i) {
    const Event& event = script.events[i];
    text += fmt::format("  {}\n  - {{event: {}", comment(fmt::format("{}. {}", i + 1, sentences[i])),
                        name_of(event.kind));
    if (event.has_train()) text += ", train: " + yaml::scalar(scenario[event.train].name);
    if (event.has_box()) text += ", box: " + yaml::scalar(scenario[event.box].name);
    if (event.detail != 0) text += fmt::format(", detail: {}", event.detail);
    text += "}\n";
  }
  return text;
}

Script read_script(const Scenario& scenario, const std::filesystem::path& file) {
  const yaml::Document document = yaml::read(file);
  const yaml::Node root = document.root();
  if (!root.is_map() || !root.find("railmesh_story")) {
    throw InputError({file.string()}, "this is not a story; give a file that `railmesh verify` saved");
  }
  if (root.at("railmesh_story").whole() != kStoryFormat) {
    root.at("railmesh_story")
        .refuse("this story's format is unknown; replay it with the railmesh that saved it");
  }
  root.allow_keys({"railmesh_story", "old_messages", "steps"});
  Script script{root.at("old_messages").whole(kMaxOldMessages)};
  for (const yaml::Node step : root.at("steps").items()) {
    if (script.events.size() == kMaxSteps)
      step.refuse(fmt::format("a story has at most {} steps; cut it short", kMaxSteps));
    script.events.push_back(read_event(scenario, step));
  }
  return script;
}

}  // namespace railmesh::verify
