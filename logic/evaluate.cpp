#include "logic/evaluate.hpp"

namespace railmesh::logic {

std::vector<Change> Evaluator::changes(std::span<const Assignment> assignments) const {
  std::vector<Change> all;
  for (const Assignment& assignment : assignments) {
    if (holds(assignment.condition)) all.push_back({assignment.member, value(assignment.value, self_)});
  }
  return all;
}

int Evaluator::read(const Instance& instance, MemberId id) const {
  const Member& member = logic_.types[instance.type].members[id];
  const std::span<const Value> values = view_[index(member.role)];
  require(instance.slot(member) < values.size(), "an expression reads only what it may");
  return values[instance.slot(member)];
}

int Evaluator::value(const Expression& expression, const Instance& reached) const {
  using enum Expression::Kind;
  const auto left = [&] { return value(expression.operands[0], reached); };
  const auto right = [&] { return value(expression.operands[1], reached); };
  const auto holds_for = [&](InstanceId one) { return value(expression.operands[0], logic_[one]) != 0; };
  switch (expression.kind) {
    case constant: return expression.constant;
    case own: return read(self_, expression.member);
    case linked: return read(logic_[self_.links[expression.link].front()], expression.member);
    case each: return read(reached, expression.member);
    case all: return std::ranges::all_of(self_.links[expression.link], holds_for);
    case any: return std::ranges::any_of(self_.links[expression.link], holds_for);
    case negation: return left() == 0;
    case conjunction: return left() != 0 && right() != 0;
    case disjunction: return left() != 0 || right() != 0;
    case implication: return left() == 0 || right() != 0;
    case equal: return left() == right();
    case unequal: return left() != right();
    case less: return left() < right();
    case at_most: return left() <= right();
    case greater: return left() > right();
    case at_least: return left() >= right();
    case plus: return left() + right();
    case minus: return left() - right();
  }
  fail("every kind of expression has a value");
}

}  // namespace railmesh::logic
