#include "logic/scheduler.hpp"

namespace railmesh::logic {
namespace {

struct Task {
  InstanceId process{};
  Trigger trigger = Trigger::resume;
  std::size_t command = 0;  // a place in Type::manual or Type::automatic
};

class Cycle {
 public:
  Cycle(const Logic& logic, State& state, std::span<const Value> readings, std::vector<Activity>* log)
      : logic_(logic), state_(state), view_{state.variables, readings}, log_(log) {
    effects_.controls.resize(logic.slots_of(Role::control).size());
    agenda_.reserve(2 * logic.processes.size());
  }

  // One queue gives the whole order: the manual command, the processes that waited, and then the automatic
  // commands as they are sent.
  Effects run(std::optional<std::size_t> command) && {
    if (command) {
      const Slot slot = logic_.slots_of(Role::command).at(*command);
      book({slot.instance, Trigger::manual, logic_[slot].offset});
    }
    for (const InstanceId process : logic_.processes) {
      if (std::exchange(state_.waiting[index(process)], 0) != 0) book({process, Trigger::resume});
    }
    for (std::size_t next = 0; next < agenda_.size() && !effects_.failure; ++next) serve(agenda_[next]);
    for (const InstanceId piece : logic_.equipment) check_controls(piece);
    if (effects_.failure) std::ranges::fill(effects_.controls, 0);
    return std::move(effects_);
  }

 private:
  void stop(const Failure& failure) {
    if (!effects_.failure) effects_.failure = failure;
  }

  void count_operation(InstanceId process) {
    if (++operations_ > kMaxOperations) stop({Failure::Kind::termination, {process, kState}});
  }

  void book(const Task& task) {
    count_operation(task.process);
    if (!effects_.failure) agenda_.push_back(task);
  }

  void serve(Task task) {
    while (!effects_.failure) {
      const Operation* operation = operation_for(task);
      if (operation == nullptr) return;
      if (log_ != nullptr) log_->push_back({task.process, task.trigger, operation});
      const Ending ending = perform(task.process, *operation);
      // A command, even a refused one, must not call off the work that its process is waiting to go on with.
      if (ending == Ending::wait || task.trigger == Trigger::resume)
        state_.waiting[index(task.process)] = ending == Ending::wait ? 1 : 0;
      if (ending != Ending::go_on) return;
      count_operation(task.process);
      task.trigger = Trigger::resume;
    }
  }

  const Operation* operation_for(const Task& task) {
    const Type& type = logic_.type_of(task.process);
    if (task.trigger == Trigger::manual) return &type.manual[task.command];
    if (task.trigger == Trigger::automatic) return &type.automatic[task.command];
    const Value now = state_.variables[logic_[task.process].slot(type.members[kState])];
    if (type.resume[now]) return &*type.resume[now];
    stop({Failure::Kind::no_operation, {task.process, kState}, now});
    return nullptr;
  }

  Ending perform(InstanceId process, const Operation& operation) {
    const Evaluator evaluator(logic_, logic_[process], view_);
    for (const Test& test : operation.tests) {
      if (evaluator.holds(test.condition.expression)) continue;
      if (log_ != nullptr) log_->back().failed.push_back(&test.condition);
      return perform(process, test.exception);
    }
    for (const Send& send : operation.sends) {
      if (!evaluator.holds(send.condition)) continue;
      for (const InstanceId to : logic_[process].links[send.link]) deliver(to, send.what);
    }
    for (const Change change : evaluator.changes(operation.assignments)) assign(process, change);
    if (log_ != nullptr) log_->back().ending = operation.ending;
    return operation.ending;
  }

  void deliver(InstanceId to, std::size_t what) {
    if (log_ != nullptr) log_->back().sent.push_back({to, what});
    if (logic_.type_of(to).is_process) {
      book({to, Trigger::automatic, what});
    } else {
      effects_.controls[logic_[to].slot(Role::control, what)] = 1;
    }
  }

  void assign(InstanceId process, Change change) {
    const Slot slot{process, change.member};
    Value& variable = state_.variables[logic_[process].slot(logic_[slot])];
    if (log_ != nullptr && variable != change.value) log_->back().changes.push_back(change);
    if (logic_[slot].domain.has(change.value)) {
      variable = change.value;
    } else {
      stop({Failure::Kind::range, slot, change.value});
    }
  }

  void check_controls(InstanceId piece) {
    const Type& type = logic_.type_of(piece);
    for (const std::vector<MemberId>& group : type.contradictory) {
      std::optional<MemberId> given;
      for (const MemberId control : group) {
        if (effects_.controls[logic_[piece].slot(type.members[control])] == 0) continue;
        if (given) stop({.kind = Failure::Kind::contradiction, .slot = {piece, *given}, .other = control});
        given = control;
      }
    }
  }

  const Logic& logic_;
  State& state_;
  View view_;
  std::vector<Activity>* log_;
  std::vector<Task> agenda_;
  std::size_t operations_ = 0;
  Effects effects_;
};

}  // namespace

State initial_state(const Logic& logic) {
  State state{logic.initial(Role::variable)};
  for (const InstanceId process : logic.processes)
    state.waiting.push_back(logic.type_of(process).resume.front() ? 1 : 0);
  return state;
}

Effects cycle(const Logic& logic, State& state, std::span<const Value> readings,
              std::optional<std::size_t> command, std::vector<Activity>* log) {
  require(state.variables.size() == logic.slots_of(Role::variable).size() &&
              state.waiting.size() == logic.processes.size() &&
              readings.size() == logic.slots_of(Role::reading).size(),
          "a state and its readings belong to the logic");
  return Cycle(logic, state, readings, log).run(command);
}

}  // namespace railmesh::logic
