#include "logic/equipment.hpp"

#include "logic/evaluate.hpp"

namespace railmesh::logic {
namespace {

Values after_move(const Instance& piece, const Type& type, Values readings, std::span<const Change> changes) {
  for (const Change change : changes) {
    const Member& member = type.members[change.member];
    if (piece.behaviour == Behaviour::random && member.is_contact()) continue;  // it gets every value anyway
    readings[piece.slot(member)] = std::clamp(change.value, member.domain.least, member.domain.most);
  }
  return readings;
}

void add_every_other_value(std::vector<Values>& all, std::size_t slot, const Domain& domain) {
  for (std::size_t i = 0, before = all.size(); i < before; ++i) {
    for (int value = domain.least; value <= domain.most; ++value) {
      if (value == all[i][slot]) continue;
      all.push_back(all[i]);
      all.back()[slot] = value;
    }
  }
}

}  // namespace

std::vector<Values> outcomes(const Logic& logic, InstanceId piece, const Values& readings,
                             const Values& controls) {
  const Instance& instance = logic[piece];
  const Type& type = logic.type_of(piece);
  const View view{{{}, readings, controls}};
  const Evaluator evaluator(logic, instance, view);
  const auto is_due = [&](const Move& move) { return move.due && evaluator.holds(move.condition); };

  std::vector<Values> all;
  if (instance.behaviour != Behaviour::punctual || std::ranges::none_of(type.moves, is_due))
    all.push_back(readings);
  for (const Move& move : type.moves) {
    if (!evaluator.holds(move.condition)) continue;
    Values next = after_move(instance, type, readings, evaluator.changes(move.assignments));
    if (!contains(all, next)) all.push_back(std::move(next));
  }
  if (instance.behaviour == Behaviour::random) {
    for (const Member& member : type.members) {
      if (member.is_contact()) add_every_other_value(all, instance.slot(member), member.domain);
    }
  }
  return all;
}

}  // namespace railmesh::logic
