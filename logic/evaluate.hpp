#pragma once

// The value of an expression.

#include <span>

#include "logic/logic.hpp"

namespace railmesh::logic {

// The station's values, by role. The reader sees to it that an expression reads only the roles that are
// there when it is evaluated.
using View = std::array<std::span<const Value>, kRoles>;

struct Change {
  MemberId member{};
  int value = 0;  // perhaps outside the member's domain
};

// What one instance sees.
class Evaluator {
 public:
  Evaluator(const Logic& logic, const Instance& self, const View& view)
      : logic_(logic), self_(self), view_(view) {}

  [[nodiscard]] bool holds(const Expression& condition) const { return value(condition, self_) != 0; }

  // Assignments take effect together, so all of them are worked out before any is made.
  [[nodiscard]] std::vector<Change> changes(std::span<const Assignment> assignments) const;

 private:
  [[nodiscard]] int value(const Expression& expression, const Instance& reached) const;
  [[nodiscard]] int read(const Instance& instance, MemberId id) const;

  const Logic& logic_;
  const Instance& self_;
  const View& view_;
};

}  // namespace railmesh::logic
