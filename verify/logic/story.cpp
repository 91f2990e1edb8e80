#include "verify/logic/story.hpp"

#include <fmt/format.h>

#include <bit>
#include <map>

namespace railmesh::logic {
namespace {

constexpr std::size_t kOperator = 0;
constexpr int kTurnsOfEndlessLoop = 2;  // enough to show that it is one

std::size_t lifeline_of(InstanceId id) {
  return index(id) + 1;
}

void add_once(auto& list, const auto& item) {
  if (!contains(list, item)) list.push_back(item);
}

// Every value that an expression of the station reads.
void collect_slots(const Expression& expression, std::vector<Slot>& slots) {
  if (expression.kind == Expression::Kind::linked)
    add_once(slots, Slot{static_cast<InstanceId>(expression.link), expression.member});
  for (const Expression& operand : expression.operands) collect_slots(operand, slots);
}

Finding finding_for(const Requirement& requirement, std::string_view text) {
  return {requirement.name,
          fmt::format("{}{}{} ({})", requirement.about, requirement.about.empty() ? "" : " ", text,
                      place_in_file(requirement.source))};
}

class Narrator {
 public:
  explicit Narrator(const Logic& logic)
      : logic_(logic), story_{.lifelines = {"(operator)"}, .world = initial_world(logic)} {
    for (const Instance& instance : logic.instances) story_.lifelines.push_back(instance.name);
  }

  Story tell(const Script& script) && {
    for (const ScriptedCycle& step : script) {
      Values readings = story_.world.readings;
      for (const auto& [place, value] : step.readings) readings[place] = value;
      if (!contains(next_readings(logic_, story_.world), readings)) break;
      play(step, readings);
      if (story_.finding) break;
    }
    return std::move(story_);
  }

 private:
  [[nodiscard]] std::size_t now() const { return story_.script.size(); }

  void say(std::string sentence) { story_.sentences.back().push_back(std::move(sentence)); }

  void draw(std::size_t from, std::size_t to, std::string label) {
    story_.chart.push_back({now(), from, to, std::move(label)});
  }

  // "position becomes down", which is also drawn.
  std::string note(Slot slot, int value) {
    std::string text = fmt::format("{} becomes {}", logic_[slot].name, logic_[slot].domain.text_of(value));
    draw(lifeline_of(slot.instance), lifeline_of(slot.instance), text);
    return text;
  }

  void play(const ScriptedCycle& step, const Values& readings) {
    story_.script.push_back(step);
    story_.sentences.emplace_back();
    for (const auto& [place, value] : step.readings) {
      const Slot slot = logic_.slots_of(Role::reading)[place];
      say(fmt::format("{}.{}.", logic_[slot.instance].name, note(slot, value)));
    }
    if (step.command) {
      const Slot slot = logic_.slots_of(Role::command)[*step.command];
      say(fmt::format("The operator gives {}.", logic_.name_of(slot)));
      draw(kOperator, lifeline_of(slot.instance), logic_[slot].name);
    }
    log_.clear();
    const Judgement judgement = advance(logic_, story_.world, readings, step.command, &log_);
    tell_activities(judgement.failure && judgement.failure->kind == Failure::Kind::termination);
    if (story_.sentences.back().empty()) say("Nothing happens.");
    if (judgement.failure) {
      story_.finding = {std::string(name_of(judgement.failure->kind)),
                        fmt::format("In cycle {}, {}", now(), describe(*judgement.failure))};
    } else if (judgement.broken != 0) {
      story_.finding = describe(logic_.requirements[std::countr_zero(judgement.broken)], step.command);
    }
  }

  void tell_activities(bool endless) {
    std::map<std::pair<InstanceId, const Operation*>, int> turns;
    for (const Activity& activity : log_) {
      if (endless && ++turns[{activity.process, activity.operation}] > kTurnsOfEndlessLoop) {
        say("And so on.");
        return;
      }
      tell_activity(activity);
    }
  }

  // "Route (manual set, shunt.yaml:12)"
  [[nodiscard]] std::string title_of(const Activity& activity) const {
    return fmt::format("{} ({} {}, {})", logic_[activity.process].name, name_of(activity.trigger),
                       activity.operation->name, place_in_file(activity.operation->source));
  }

  [[nodiscard]] const std::string& name_of_sent(Activity::Sent sent) const {
    const Type& type = logic_.type_of(sent.to);
    if (type.is_process) return type.automatic[sent.what].name;
    return logic_[logic_.slots_of(Role::control)[logic_[sent.to].slot(Role::control, sent.what)]].name;
  }

  void tell_activity(const Activity& activity) {
    std::vector<std::string> parts;
    for (const Condition* test : activity.failed) parts.push_back(fmt::format(R"("{}" fails)", test->text));
    for (const Activity::Sent sent : activity.sent) {
      parts.push_back(fmt::format("sends {}.{}", logic_[sent.to].name, name_of_sent(sent)));
      draw(lifeline_of(activity.process), lifeline_of(sent.to), name_of_sent(sent));
    }
    for (const Change change : activity.changes)
      parts.push_back(note({activity.process, change.member}, change.value));
    parts.push_back(fmt::format("{}s", name_of(activity.ending)));
    say(fmt::format("{}: {}.", title_of(activity), fmt::join(parts, "; ")));
  }

  [[nodiscard]] std::string describe(const Failure& failure) const {
    const Member& member = logic_[failure.slot];
    const InstanceId owner = failure.slot.instance;
    switch (failure.kind) {
      case Failure::Kind::contradiction:
        return fmt::format("both {} and {} are given", logic_.name_of(failure.slot),
                           logic_.name_of({owner, failure.other}));
      case Failure::Kind::termination: {
        std::vector<std::string> loop;
        for (const Activity& activity : log_ | std::views::drop(log_.size() / 2))
          add_once(loop, title_of(activity));
        return fmt::format("there is no end after {} operations. These keep running: {}", kMaxOperations,
                           fmt::join(loop, "; "));
      }
      case Failure::Kind::no_operation:
        return fmt::format(R"({} is woken in the state {}, which has no operation under "resume" ({}))",
                           logic_[owner].name, member.domain.text_of(failure.value),
                           place_in_file(logic_.type_of(owner).source));
      case Failure::Kind::range:
        return fmt::format("{} is assigned {}, which is outside {}..{}", logic_.name_of(failure.slot),
                           failure.value, member.domain.least, member.domain.most);
    }
    fail("every failure is described");
  }

  [[nodiscard]] Finding describe(const Requirement& requirement, std::optional<std::size_t> command) const {
    const World& world = story_.world;
    const Values commands = command_flags(logic_, command);
    const View view{world.state.variables, world.readings, world.controls, commands};
    std::vector<Slot> slots;
    collect_slots(requirement.condition.expression, slots);
    std::string values;
    for (const Slot slot : slots) {
      const Member& member = logic_[slot];
      values +=
          fmt::format("{} {} is {}", values.empty() ? ":" : ",", logic_.name_of(slot),
                      member.domain.text_of(view[index(member.role)][logic_[slot.instance].slot(member)]));
    }
    const bool once = requirement.kind == Requirement::Kind::once;
    return finding_for(requirement,
                       fmt::format(R"(In cycle {}, {}"{}" {}{})", now(),
                                   once ? fmt::format(R"(after "{}", )", requirement.once.text) : "",
                                   requirement.condition.text,
                                   requirement.kind == Requirement::Kind::never ? "holds" : "fails", values));
  }

  const Logic& logic_;
  Story story_;
  std::vector<Activity> log_;  // of the present cycle
};

}  // namespace

std::vector<std::string> Story::steps() const {
  std::vector<std::string> all;
  for (const std::vector<std::string>& one : sentences) all.push_back(fmt::to_string(fmt::join(one, " ")));
  return all;
}

Story tell(const Logic& logic, const Script& script) {
  return Narrator(logic).tell(script);
}

Finding out_of_reach(const Requirement& requirement, std::size_t cycles) {
  return finding_for(requirement,
                     fmt::format(R"({}, nothing can bring about "{}")",
                                 cycles == 0 ? "From the start" : fmt::format("After cycle {}", cycles),
                                 requirement.condition.text));
}

std::string place_in_file(const Source& source) {
  return fmt::format("{}:{}", std::filesystem::path(source.file).filename().string(), source.line);
}

}  // namespace railmesh::logic
