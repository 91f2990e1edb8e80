#include "verify/logic/promela.hpp"

#include <fmt/format.h>

#include <cctype>

#include "logic/scheduler.hpp"

namespace railmesh::logic {
namespace {

// `task` is in the state, though it is 0 between cycles: SPIN does not restore what is hidden when it
// backtracks, and would then take a wrong branch.
constexpr std::string_view kScheduler = R"(
/* The scheduler. A task is a manual command, a resumption or an automatic command. */
int task;
hidden int agenda[{0} + 1], head, tail, operations, new_value[{1}], new_given[{1}];
hidden byte broken_contradiction, broken_termination, broken_no_operation, broken_range;

inline check(flag, holds) {{ flag = !(holds); assert(!flag) }}
inline count_operation() {{ operations++; check(broken_termination, operations <= {0}) }}
inline book(one) {{ count_operation(); agenda[tail] = one; tail++ }}
inline next_task() {{ task = (head < tail -> agenda[head] : 0); head++ }}

)";

// Only ASCII letters and digits reach the model. The number keeps names apart that differ in the others.
std::string identifier(std::string_view prefix, std::size_t number, std::string_view name) {
  std::string text = fmt::format("{}{}_{}", prefix, number, name);
  std::ranges::replace_if(text, [](unsigned char c) { return c >= 0x80 || std::isalnum(c) == 0; }, '_');
  return text;
}

std::string only_if(std::string_view condition, std::string_view statements) {
  if (condition == "1") return fmt::format("{}; ", statements);
  return fmt::format("if :: {} -> {} :: else -> skip fi; ", condition, statements);
}

class Writer {
 public:
  explicit Writer(const Logic& logic) : logic_(logic) {
    int next = 1 + static_cast<int>(logic.slots_of(Role::command).size());
    for (const InstanceId process : logic.processes) {
      resumption_.add(next);
      next += 1 + static_cast<int>(logic.type_of(process).automatic.size());
    }
  }

  std::string write() && {
    line(
        0,
        "/* A railmesh logic. To search it: spin -a THIS && cc -O2 -DSAFETY -o pan pan.c && ./pan -m1000000");
    line(0,
         "   A long state needs -DVECTORSZ=N too; pan says so. Requirements of the kind `possible` are left "
         "out. */\n");
    declarations();
    line(0, "active proctype station() {\n  do\n  :: atomic {");
    for (const InstanceId piece : logic_.equipment) equipment(piece);
    begin_cycle();
    line(2, "do");
    for (const InstanceId process : logic_.processes) activation_table(process);
    line(2, ":: task == 0 -> break\n    od;\n    skip;");
    end_cycle();
    line(1, "}\n  od\n}");
    return std::move(text_);
  }

 private:
  void line(std::size_t depth, std::string_view text) {
    text_ += fmt::format("{:{}}{}\n", "", 2 * depth, text.substr(0, text.find_last_not_of(' ') + 1));
  }

  [[nodiscard]] std::string name(Slot slot) const {
    const Member& member = logic_[slot];
    const std::size_t place = logic_[slot.instance].slot(member);
    if (member.role == Role::command) return fmt::format("(command == {})", place + 1);
    return identifier(words("v", "r", "c")[index(member.role)], place, logic_.name_of(slot));
  }

  [[nodiscard]] std::string waiting(InstanceId process) const {
    return identifier("waiting", index(process), logic_[process].name);
  }

  [[nodiscard]] std::string of_requirement(std::string_view prefix, std::size_t place) const {
    return identifier(prefix, place, logic_.requirements[place].name);
  }

  // Without `self` it is the station's.
  [[nodiscard]] std::string value(const Expression& expression, std::optional<InstanceId> self,
                                  InstanceId reached = {}) const {
    using enum Expression::Kind;
    const Instance& instance = self ? logic_[*self] : logic_.station;
    const auto operand = [&](std::size_t i) { return value(expression.operands[i], self, reached); };
    const auto binary = [&](std::string_view sign) {
      return fmt::format("({} {} {})", operand(0), sign, operand(1));
    };
    const auto over_list = [&](std::string_view sign, std::string_view if_empty) {
      std::vector<std::string> terms;
      for (const InstanceId one : instance.links[expression.link])
        terms.push_back(value(expression.operands[0], self, one));
      return terms.empty() ? std::string(if_empty) : fmt::format("({})", fmt::join(terms, sign));
    };
    switch (expression.kind) {
      case constant: return std::to_string(expression.constant);
      case own: return name({self.value(), expression.member});
      case linked: return name({instance.links[expression.link].front(), expression.member});
      case each: return name({reached, expression.member});
      case all: return over_list(" && ", "1");
      case any: return over_list(" || ", "0");
      case negation: return fmt::format("(!{})", operand(0));
      case conjunction: return binary("&&");
      case disjunction: return binary("||");
      case implication: return fmt::format("(!{} || {})", operand(0), operand(1));
      case equal: return binary("==");
      case unequal: return binary("!=");
      case less: return binary("<");
      case at_most: return binary("<=");
      case greater: return binary(">");
      case at_least: return binary(">=");
      case plus: return binary("+");
      case minus: return binary("-");
    }
    fail("every kind of expression is translated");
  }

  void declarations() {
    for (const Role role : {Role::variable, Role::reading, Role::control}) {
      for (const Slot slot : logic_.slots_of(role)) {
        const Domain& domain = logic_[slot].domain;
        const std::string key = fmt::format("  /* from 0: {} */", fmt::join(domain.words, ", "));
        line(0, fmt::format("byte {} = {};{}", name(slot), domain.least, domain.words.empty() ? "" : key));
      }
    }
    for (const InstanceId process : logic_.processes)
      line(0,
           fmt::format("byte {} = {:d};", waiting(process), logic_.type_of(process).resume[0].has_value()));
    for (std::size_t place = 0; place < logic_.requirements.size(); ++place) {
      if (logic_.requirements[place].kind == Requirement::Kind::once)
        line(0, fmt::format("byte {};", of_requirement("in_force", place)));
      line(0, fmt::format("hidden byte {};", of_requirement("broken", place)));
    }
    line(0, "int command;");
    std::size_t most_members = 1;
    for (const Type& type : logic_.types) most_members = std::max(most_members, type.members.size());
    text_ += fmt::format(kScheduler, kMaxOperations, most_members);
  }

  // All values are worked out first, and then stored.
  [[nodiscard]] std::string assignments(std::span<const Assignment> all, InstanceId self) const {
    std::string first;
    std::string then;
    for (std::size_t i = 0; i < all.size(); ++i) {
      const Slot slot{self, all[i].member};
      const Domain& domain = logic_[slot].domain;
      const std::string condition = value(all[i].condition, self);
      std::string given = value(all[i].value, self);
      std::string checked;
      if (all[i].value.kind != Expression::Kind::constant) {
        first += fmt::format("new_value[{}] = {}; ", i, given);
        given = fmt::format("new_value[{}]", i);
        const bool is_number = domain.kind == Domain::Kind::number;
        if (is_number && logic_.type_of(self).is_process) {
          checked = fmt::format("check(broken_range, {0} >= {1} && {0} <= {2}); ", given, domain.least,
                                domain.most);
        } else if (is_number) {
          given =
              fmt::format("({0} < {1} -> {1} : ({0} > {2} -> {2} : {0}))", given, domain.least, domain.most);
        }
      }
      if (condition != "1") first += fmt::format("new_given[{}] = {}; ", i, condition);
      then += only_if(condition == "1" ? condition : fmt::format("new_given[{}]", i),
                      fmt::format("{}{} = {}", checked, name(slot), given));
    }
    return first + then;
  }

  void equipment(InstanceId piece) {
    const Type& type = logic_.type_of(piece);
    const Behaviour behaviour = logic_[piece].behaviour;
    line(2, fmt::format("/* {}, {} */", logic_[piece].name, name_of(behaviour)));
    if (!type.moves.empty()) {
      std::string may_stay = "true";
      line(2, "if");
      for (const Move& move : type.moves) {
        const std::string condition = value(move.condition, piece);
        line(2, fmt::format(":: d_step {{ {} -> {}}}", condition, assignments(move.assignments, piece)));
        if (move.due && behaviour == Behaviour::punctual) may_stay += " && !" + condition;
      }
      line(2, fmt::format(":: {}\n    fi;", may_stay));
    }
    for (const MemberId id : type.members.ids()) {
      const Member& member = type.members[id];
      if (behaviour == Behaviour::random && member.is_contact())
        choose(name({piece, id}), member.domain.least, member.domain.most);
    }
  }

  void choose(std::string_view variable, int least, int most) {
    std::string options;
    for (int one = least; one <= most; ++one) options += fmt::format(":: {} = {} ", variable, one);
    line(2, fmt::format("if {}fi;", options));
  }

  void begin_cycle() {
    line(2, "/* One manual command, or none */");
    choose("command", 0, static_cast<int>(logic_.slots_of(Role::command).size()));
    line(2, "d_step {\n      head = 0; tail = 0; operations = 0;");
    for (const Slot slot : logic_.slots_of(Role::control)) line(3, name(slot) + " = 0;");
    line(3, only_if("command != 0", "book(command)"));
    for (const InstanceId process : logic_.processes)
      line(3, only_if(waiting(process),
                      fmt::format("{} = 0; book({})", waiting(process), resumption_[process])));
    line(3, "next_task()\n    };");
  }

  [[nodiscard]] int automatic_task(InstanceId process, std::size_t command) const {
    return resumption_[process] + 1 + static_cast<int>(command);
  }

  void activation_table(InstanceId process) {
    const Type& type = logic_.type_of(process);
    const auto entry = [&](Trigger trigger, const std::string& guard, const Operation& operation) {
      line(2, fmt::format(":: d_step {{ {} ->  /* {}: {} {} */", guard, logic_[process].name,
                          name_of(trigger), operation.name));
      if (trigger == Trigger::resume) line(4, waiting(process) + " = 0;");
      perform(operation, process, 4);
      line(3, "}");
    };
    for (std::size_t i = 0; i < type.manual.size(); ++i)
      entry(Trigger::manual, fmt::format("task == {}", logic_[process].slot(Role::command, i) + 1),
            type.manual[i]);
    for (std::size_t i = 0; i < type.automatic.size(); ++i)
      entry(Trigger::automatic, fmt::format("task == {}", automatic_task(process, i)), type.automatic[i]);
    for (std::size_t state = 0; state < type.resume.size(); ++state) {
      const std::string guard =
          fmt::format("task == {} && {} == {}", resumption_[process], name({process, kState}), state);
      if (type.resume[state]) {
        entry(Trigger::resume, guard, *type.resume[state]);
      } else {
        line(2, fmt::format(":: d_step {{ {} -> check(broken_no_operation, false); next_task() }}", guard));
      }
    }
  }

  // Promela takes any branch that is open, so each names the tests that must have passed before it.
  void perform(const Operation& operation, InstanceId process, std::size_t depth) {
    if (operation.tests.empty()) {
      act(operation, process, depth);
      return;
    }
    line(depth, "if");
    std::string passed;
    for (const Test& test : operation.tests) {
      const std::string condition = value(test.condition.expression, process);
      line(depth, fmt::format(":: {}!{} ->", passed, condition));
      perform(test.exception, process, depth + 1);
      passed += condition + " && ";
    }
    line(depth, ":: else ->");
    act(operation, process, depth + 1);
    line(depth, "fi");
  }

  void act(const Operation& operation, InstanceId process, std::size_t depth) {
    for (const Send& send : operation.sends) {
      for (const InstanceId to : logic_[process].links[send.link])
        line(depth, only_if(value(send.condition, process), delivery(to, send.what)));
    }
    if (!operation.assignments.empty()) line(depth, assignments(operation.assignments, process));
    switch (operation.ending) {
      case Ending::terminate: line(depth, "next_task()"); break;
      case Ending::go_on:
        line(depth, fmt::format("count_operation(); task = {}", resumption_[process]));
        break;
      case Ending::wait: line(depth, waiting(process) + " = 1; next_task()"); break;
    }
  }

  [[nodiscard]] std::string delivery(InstanceId to, std::size_t what) const {
    if (logic_.type_of(to).is_process) return fmt::format("book({})", automatic_task(to, what));
    return name(logic_.slots_of(Role::control)[logic_[to].slot(Role::control, what)]) + " = 1";
  }

  void end_cycle() {
    line(2, "d_step {");
    for (const InstanceId piece : logic_.equipment) {
      for (const std::vector<MemberId>& group : logic_.type_of(piece).contradictory) {
        std::vector<std::string> controls;
        for (const MemberId control : group) controls.push_back(name({piece, control}));
        line(3, fmt::format("check(broken_contradiction, {} <= 1);", fmt::join(controls, " + ")));
      }
    }
    for (std::size_t place = 0; place < logic_.requirements.size(); ++place) requirement(place);
    line(3, "command = 0\n    }");
  }

  void requirement(std::size_t place) {
    const Requirement& one = logic_.requirements[place];
    std::string holds = value(one.condition.expression, std::nullopt);
    switch (one.kind) {
      case Requirement::Kind::possible: return;
      case Requirement::Kind::always: break;
      case Requirement::Kind::never: holds = "!" + holds; break;
      case Requirement::Kind::once: {
        const std::string in_force = of_requirement("in_force", place);
        line(3, fmt::format("{0} = {1} || ({0} && !{2});", in_force, value(one.once.expression, std::nullopt),
                            value(one.until.expression, std::nullopt)));
        holds = fmt::format("!{} || {}", in_force, holds);
      }
    }
    line(3, fmt::format("check({}, {});", of_requirement("broken", place), holds));
  }

  const Logic& logic_;
  Table<InstanceId, int> resumption_;  // each process's task, after which come its automatic commands
  std::string text_;
};

}  // namespace

std::string promela_text(const Logic& logic) {
  return Writer(logic).write();
}

}  // namespace railmesh::logic
