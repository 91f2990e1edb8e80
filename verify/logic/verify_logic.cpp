#include "verify/logic/verify_logic.hpp"

#include <fmt/core.h>

#include <bit>

namespace railmesh::logic {
namespace {

Requirements goals_of(const Logic& logic) {
  Requirements goals = 0;
  for (std::size_t place = 0; place < logic.requirements.size(); ++place) {
    if (logic.requirements[place].kind == Requirement::Kind::possible) goals |= Requirements{1} << place;
  }
  return goals;
}

// A move is one of the next readings together with one manual command or none. The first move changes
// the least, so that a story has few events that do not matter.
class Explorer {
 public:
  enum class Purpose : std::uint8_t { everything, goals_only };

  Explorer(const Logic& logic, Purpose purpose)
      : logic_(logic), purpose_(purpose), choices_(logic.slots_of(Role::command).size() + 1) {}

  verify::Outcome search(const World& start, const verify::Limits& limits) {
    world_ = start;
    verify::Model model{
        .expand = [this](verify::BytesView state, verify::Expansion& to) { expand(state, to); },
        .goals = goals_of(logic_)};
    pack(start, model.initial);
    return verify::search(model, limits);
  }

  Script script_of(const verify::Trace& trace) {
    Script script;
    for (std::size_t step = 0; step < trace.moves.size(); ++step) {
      unpack(trace.states[step], world_);
      const Values readings = next_readings(logic_, world_).at(trace.moves[step] / choices_);
      script.push_back({.command = command_of(trace.moves[step])});
      for (std::size_t place = 0; place < readings.size(); ++place) {
        if (readings[place] != world_.readings[place])
          script.back().readings.emplace_back(place, readings[place]);
      }
    }
    return script;
  }

  [[nodiscard]] Requirements put_to_test() const { return put_to_test_; }

 private:
  [[nodiscard]] std::optional<std::size_t> command_of(verify::Move move) const {
    return move % choices_ == 0 ? std::nullopt : std::optional(move % choices_ - 1);
  }

  void expand(verify::BytesView state, verify::Expansion& expansion) {
    unpack(state, world_);
    expansion.goals = attained(logic_, world_);
    const std::vector<Values> settings = next_readings(logic_, world_);
    for (verify::Move move = 0; move < settings.size() * choices_; ++move) {
      next_ = world_;
      const Judgement judgement = advance(logic_, next_, settings[move / choices_], command_of(move));
      put_to_test_ |= judgement.put_to_test;
      if (purpose_ == Purpose::everything && judgement.bad()) {
        expansion.violate(move, 0);
      } else if (judgement.failure) {
        expansion.goals = goals_of(logic_);  // what would follow is unknown, so no goal is known to be lost
      } else {
        pack(next_, bytes_);
        expansion.add(move, bytes_);
      }
    }
  }

  const Logic& logic_;
  Purpose purpose_;
  std::size_t choices_;
  Requirements put_to_test_ = 0;

  // Kept from step to step for their memory alone.
  World world_;
  World next_;
  verify::Bytes bytes_;
};

Story doomed(const Logic& logic, Story story, Requirements lost) {
  story.finding = out_of_reach(logic.requirements[std::countr_zero(lost)], story.script.size());
  return story;
}

std::vector<Finding> vacuous_requirements(const Logic& logic, Requirements put_to_test) {
  std::vector<Finding> advice;
  for (std::size_t place = 0; place < logic.requirements.size(); ++place) {
    if ((put_to_test >> place & 1) != 0) continue;
    const Requirement& requirement = logic.requirements[place];
    const bool once = requirement.kind == Requirement::Kind::once;
    advice.push_back({"vacuous", fmt::format("{} proves nothing, since {} never holds ({})", requirement.name,
                                             once ? R"(its "once")" : R"(what comes before "implies")",
                                             place_in_file(requirement.source))});
  }
  return advice;
}

}  // namespace

void check_has_processes(const Logic& logic) {
  if (!logic.processes.empty()) return;
  throw InputError({logic.files.front()}, R"(this logic has nothing to run; list its "processes")");
}

Result verify_logic(const Logic& logic, const verify::Limits& limits) {
  check_has_processes(logic);
  Explorer explorer(logic, Explorer::Purpose::everything);
  const verify::Outcome outcome = explorer.search(initial_world(logic), limits);
  Result result{outcome.verdict, outcome.limit, outcome.extent};
  if (outcome.violation) {
    result.story = tell(logic, explorer.script_of(*outcome.violation));
    require(result.story->finding.has_value(), "a failure that the search found happens again");
  } else if (outcome.doomed) {
    result.story = doomed(logic, tell(logic, explorer.script_of(*outcome.doomed)), outcome.doomed->code);
  } else if (outcome.verdict == Verdict::ok) {
    result.advice = vacuous_requirements(logic, explorer.put_to_test());
  }
  return result;
}

Result replay(const Logic& logic, const Script& script, const verify::Limits& limits) {
  check_has_processes(logic);
  Story story = tell(logic, script);
  Result result{.extent = {.states = story.script.size() + 1}, .replayed = story.script.size()};
  if (story.finding) {
    result.verdict = Verdict::unsafe;
    result.story = std::move(story);
  } else if (goals_of(logic) != 0) {
    const verify::Outcome outcome =
        Explorer(logic, Explorer::Purpose::goals_only).search(story.world, limits);
    result.extent = outcome.extent;
    if (outcome.doomed && outcome.doomed->moves.empty()) {
      result.verdict = Verdict::stuck;
      result.story = doomed(logic, std::move(story), outcome.doomed->code);
    } else if (outcome.limit != verify::Limit::none) {
      result.verdict = Verdict::unknown;
      result.limit = outcome.limit;
    }
  }
  return result;
}

}  // namespace railmesh::logic
