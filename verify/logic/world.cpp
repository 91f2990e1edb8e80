#include "verify/logic/world.hpp"

#include <fmt/core.h>

#include "logic/equipment.hpp"

namespace railmesh::logic {
namespace {

// A search looks at its limits only between states, so the steps from one state need a bound of their own.
constexpr std::size_t kMaxBytesOfSteps = std::size_t{256} << 20;
constexpr std::size_t kOverheadOfStep = 256;

template <typename SomeWorld>
auto parts_of(SomeWorld& world) {
  return std::array{&world.state.variables, &world.state.waiting, &world.readings, &world.controls,
                    &world.in_force};
}

std::size_t most_settings(const Logic& logic, const World& world) {
  std::size_t bytes = kOverheadOfStep;
  for (const Values* part : parts_of(world)) bytes += part->size();
  return kMaxBytesOfSteps / bytes / (logic.slots_of(Role::command).size() + 1);
}

bool premise_holds(const Expression& condition, const Evaluator& evaluator) {
  return condition.kind != Expression::Kind::implication || evaluator.holds(condition.operands.front());
}

}  // namespace

World initial_world(const Logic& logic) {
  return {initial_state(logic), logic.initial(Role::reading), logic.initial(Role::control),
          Values(logic.requirements.size())};
}

std::vector<Values> next_readings(const Logic& logic, const World& world) {
  const std::size_t most = most_settings(logic, world);
  std::vector<Values> all{world.readings};
  for (const InstanceId piece : logic.equipment) {
    for (const Values& readings : std::exchange(all, {})) {
      std::ranges::move(outcomes(logic, piece, readings, world.controls), std::back_inserter(all));
      if (all.size() <= most) continue;
      throw InputError(
          {logic.files.front()},
          fmt::format("between two cycles the equipment can change in more than {} ways, too many "
                      "to search; verify the station in parts, or make less of it random",
                      most));
    }
  }
  return all;
}

Values command_flags(const Logic& logic, std::optional<std::size_t> command) {
  Values flags(logic.slots_of(Role::command).size());
  if (command) flags[*command] = 1;
  return flags;
}

Judgement advance(const Logic& logic, World& world, const Values& readings,
                  std::optional<std::size_t> command, std::vector<Activity>* log) {
  Effects effects = cycle(logic, world.state, readings, command, log);
  world.readings = readings;
  world.controls = std::move(effects.controls);
  Judgement judgement{effects.failure};
  if (judgement.failure) return judgement;

  const Values commands = command_flags(logic, command);
  const View view{world.state.variables, world.readings, world.controls, commands};
  const Evaluator evaluator(logic, logic.station, view);
  for (std::size_t place = 0; place < logic.requirements.size(); ++place) {
    using enum Requirement::Kind;
    const Requirement& requirement = logic.requirements[place];
    const Expression& condition = requirement.condition.expression;
    bool applies = requirement.kind != always || premise_holds(condition, evaluator);
    if (requirement.kind == once) {
      applies = evaluator.holds(requirement.once.expression) ||
                (world.in_force[place] != 0 && !evaluator.holds(requirement.until.expression));
      world.in_force[place] = applies ? 1 : 0;
    }
    if (!applies) continue;
    judgement.put_to_test |= Requirements{1} << place;
    if (requirement.kind != possible && evaluator.holds(condition) == (requirement.kind == never))
      judgement.broken |= Requirements{1} << place;
  }
  return judgement;
}

Requirements attained(const Logic& logic, const World& world) {
  const View view{world.state.variables, world.readings, world.controls};
  const Evaluator evaluator(logic, logic.station, view);
  Requirements met = 0;
  for (std::size_t place = 0; place < logic.requirements.size(); ++place) {
    const Requirement& requirement = logic.requirements[place];
    if (requirement.kind == Requirement::Kind::possible && evaluator.holds(requirement.condition.expression))
      met |= Requirements{1} << place;
  }
  return met;
}

void pack(const World& world, verify::Bytes& bytes) {
  bytes.clear();
  for (const Values* part : parts_of(world)) bytes.insert(bytes.end(), part->begin(), part->end());
}

void unpack(verify::BytesView bytes, World& world) {
  for (Values* part : parts_of(world)) {
    std::ranges::copy(bytes.first(part->size()), part->begin());
    bytes = bytes.subspan(part->size());
  }
}

}  // namespace railmesh::logic
