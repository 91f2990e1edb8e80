#pragma once

// What can happen next on a line, and what comes of it.

#include "verify/protocol/line.hpp"

namespace railmesh::verify {

// How much of a box's freedom a search follows. docs/verification.md says why the whole follows from the
// parts.
enum class Pace : std::uint8_t {
  slow,    // all of it: a bad radio, late readings, timers, the operator and every fault
  prompt,  // the real core, on a radio that loses nothing, with a field that acts at once
  ideal,   // no core: it grants whatever is asked
};

struct View {
  std::optional<BoxId> focus;  // slow in any case
  Pace others = Pace::slow;

  // The one real box among ideal ones, which can do nothing that real ones could not have delayed.
  [[nodiscard]] std::optional<BoxId> close_up() const { return others == Pace::ideal ? focus : std::nullopt; }
  [[nodiscard]] Pace pace(BoxId box) const { return box == focus ? Pace::slow : others; }
};

// The steps that an event has made the cores take. A procedure's are too many to name.
struct CoreSteps {
  std::optional<Breach> breach;
  const TrainStep* train = nullptr;
  const BoxStep* box = nullptr;
  BoxId where{};
  std::string refusal;  // of a procedure, which has then changed nothing
};

class System {
 public:
  System(Line& line, View view, std::size_t old_messages);

  // Each appends the events that are possible now.
  void list_events(const World& world, TrainId train, std::vector<Event>& events) const;
  void list_events(const World& world, BoxId box, std::vector<Event>& events) const;
  void list_procedures(const World& world, std::vector<Event>& events) const;
  void list_faults(const World& world, std::vector<Event>& events) const;
  void list_all(const World& world, std::vector<Event>& events) const;
  [[nodiscard]] bool is_possible(const World& world, const Event& event) const;

  // The event must be possible.
  CoreSteps apply(World& world, const Event& event);

  // What a train would make of one of its events, or of a reply.
  [[nodiscard]] const TrainStep& foresee(const World& world, const Event& event) const;

  // The message that a request or reply delivers.
  [[nodiscard]] Message message_of(const World& world, const Event& event) const;

  // Those that take part.
  [[nodiscard]] const std::vector<TrainId>& trains() const { return trains_; }
  [[nodiscard]] const std::vector<BoxId>& boxes() const { return boxes_; }

  [[nodiscard]] Line& line() const { return line_; }
  [[nodiscard]] const View& view() const { return view_; }
  [[nodiscard]] std::size_t old_messages() const { return old_messages_; }

 private:
  class Desk;

  void list_messages(const World& world, BoxId box, const Line::Wire& wire, std::vector<Event>& events) const;
  void list_wipes(const World& world, TrainId train, std::vector<Event>& events) const;
  void list_cancels(const World& world, TrainId train, std::vector<Event>& events) const;

  void step_train(World& world, const Event& event, CoreSteps& taken);
  void step_box(World& world, const Event& event, CoreSteps& taken);
  CoreSteps run_procedure(World& world, const Event& event);

  // Each puts a controller's step into the world, and its messages into the air.
  void take_step(World& world, TrainId train, const TrainStep& step);
  void take_step(World& world, const Event& event, const BoxStep& step, Age of_request = kAgeless);

  void store(World& world, BoxId box, std::size_t slot, Channel channel);
  [[nodiscard]] std::optional<Breach> judge(const World& world, const Event& event,
                                            const CoreSteps& taken) const;

  Line& line_;
  View view_;
  std::size_t old_messages_;
  std::vector<TrainId> trains_;
  std::vector<BoxId> boxes_;
};

}  // namespace railmesh::verify
