#pragma once

// A system as the search engine sees it. The partial-order reduction is here: an event that no slow box can
// notice, and that races with nothing, is taken at once instead of in every order.

#include "verify/protocol/system.hpp"
#include "verify/search/search.hpp"

namespace railmesh::verify {

// A run that ends in a breach, or in a deadlock.
struct Failure {
  std::vector<Event> events;
  std::vector<TrainId> stuck;  // empty after a breach
};

class Reduction {
 public:
  // Where every box is slow nothing is reduced.
  Reduction(System& system, World start);

  // Valid for as long as this object.
  Model model();

  // With every event, those that were taken at once included. Empty if the search found no failure.
  Failure failure_of(const Outcome& outcome);

  void unpack(BytesView state, World& world) const;

 private:
  using Log = std::vector<Event>*;

  void expand(BytesView state, Expansion& expansion);
  [[nodiscard]] Goals goals_met(const World& world) const;
  void pack(const World& world, Bytes& state) const;

  std::optional<Breach> make(World& world, Move move, Log log);
  std::optional<Breach> take(World& world, const Event& event, Log log);
  std::optional<Breach> take_quiet_events(World& world, Log log);
  void wake(NodeId node);
  void wake_all();

  [[nodiscard]] bool is_quiet(const World& world, const Event& event) const;
  [[nodiscard]] bool is_quiet_move(const World& world, TrainId train) const;
  [[nodiscard]] bool is_quiet_request(const World& world, const Event& event) const;
  [[nodiscard]] bool speaks_to_focus(const TrainStep& step) const;

  System& system_;
  Line& line_;
  View view_;
  World start_;
  std::vector<std::size_t> slots_;  // of the parts that can change
  bool starts_quietly_ = false;

  // Kept between calls, to spare the allocator.
  std::vector<NodeId> awake_;
  std::vector<Event> choices_;
  std::vector<Event> candidates_;
  World here_;
  World next_;
  Bytes packed_;
};

}  // namespace railmesh::verify
