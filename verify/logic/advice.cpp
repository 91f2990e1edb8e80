#include "verify/logic/advice.hpp"

#include <fmt/core.h>

#include <set>

#include "verify/logic/story.hpp"

namespace railmesh::logic {
namespace {

// What the types send and assign anywhere. Types are judged, not instances, since one station seldom needs
// all of a type.
class Usage {
 public:
  explicit Usage(const Logic& logic) {
    for (const Type& type : logic.types) {
      for (const Operation& operation : type.manual) add(logic, type, operation);
      for (const Operation& operation : type.automatic) add(logic, type, operation);
      for (const std::optional<Operation>& operation : type.resume) {
        if (operation) add(logic, type, *operation);
      }
    }
  }

  [[nodiscard]] bool is_sent(const Type& to, std::size_t what) const { return sent_.contains({&to, what}); }
  [[nodiscard]] bool is_assigned(const Member& member) const { return assigned_.contains(&member); }
  [[nodiscard]] bool is_entered(const Type& type, int state) const {
    return entered_.contains({&type, state});
  }

 private:
  void add(const Logic& logic, const Type& type, const Operation& operation) {
    for (const Test& test : operation.tests) add(logic, type, test.exception);
    for (const Send& send : operation.sends)
      sent_.emplace(&logic.types[type.links[send.link].type], send.what);
    for (const Assignment& assignment : operation.assignments) {
      assigned_.insert(&type.members[assignment.member]);
      if (assignment.member != kState) continue;
      const Expression& value = assignment.value;
      for (int state = 0; state < type.members[kState].domain.size(); ++state) {
        if (value.kind != Expression::Kind::constant || value.constant == state)
          entered_.emplace(&type, state);
      }
    }
  }

  std::set<std::pair<const Type*, std::size_t>> sent_;
  std::set<const Member*> assigned_;
  std::set<std::pair<const Type*, int>> entered_;
};

std::vector<std::string> unused_parts(const Type& type, const Usage& usage) {
  std::vector<std::string> parts;
  for (const MemberId id : type.members.ids()) {
    const Member& member = type.members[id];
    if (member.role == Role::control && !usage.is_sent(type, member.offset))
      parts.push_back("sends the control " + member.name);
    if (member.role == Role::variable && id != kState && !usage.is_assigned(member))
      parts.push_back("assigns the variable " + member.name);
  }
  for (std::size_t command = 0; command < type.automatic.size(); ++command) {
    if (!usage.is_sent(type, command)) parts.push_back("sends the command " + type.automatic[command].name);
  }
  for (int state = 1; std::cmp_less(state, type.resume.size()); ++state) {
    if (!usage.is_entered(type, state))
      parts.push_back("leads to the state " + type.members[kState].domain.text_of(state));
  }
  return parts;
}

}  // namespace

std::vector<Finding> advice_on(const Logic& logic) {
  const Usage usage(logic);
  std::vector<Finding> advice;
  for (const TypeId id : logic.types.ids()) {
    const Type& type = logic.types[id];
    if (std::ranges::count(logic.instances, id, &Instance::type) == 0) continue;
    for (const std::string& part : unused_parts(type, usage)) {
      advice.push_back(
          {"unused", fmt::format("no operation {} of {} ({})", part, type.name, place_in_file(type.source))});
    }
  }
  for (const InstanceId id : logic.equipment) {
    const Type& type = logic.type_of(id);
    if (logic[id].behaviour == Behaviour::random || !type.moves.empty()) continue;
    if (std::ranges::count(type.members, Role::reading, &Member::role) == 0) continue;
    advice.push_back(
        {"motionless", fmt::format(R"({} never changes; give {} "moves", or set "behaviour: random")",
                                   logic[id].name, type.name)});
  }
  if (!logic.processes.empty() && logic.requirements.empty())
    advice.push_back({"no-requirements", "a search can make only the built-in checks; add requirements"});
  return advice;
}

}  // namespace railmesh::logic
