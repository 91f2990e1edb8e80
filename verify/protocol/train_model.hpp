#pragma once

// One train in the search: the real core of its control computer, that computer's disk, and its wheels.

#include "tcc/sequencer.hpp"
#include "verify/protocol/canonical.hpp"
#include "verify/protocol/course.hpp"
#include "verify/protocol/interned.hpp"

namespace railmesh::verify {

struct TrainNode {
  tcc::State state;
  std::optional<tcc::Saved> disk;  // none while it equals the state's
  std::uint32_t place = 0;
  std::uint8_t wipes = 0;  // so far, which gives each life a name of its own
  bool held = false;
  bool retired = false;
  bool lifted = false;  // off the track, whether or not its computer knows

  // The gates ahead that the core lets the train pass. They follow from the rest.
  std::vector<GateIndex> permitted;

  [[nodiscard]] bool blank() const { return !state.ledger.commissioned; }
  [[nodiscard]] const Link* link_to(BoxId box) const;
  [[nodiscard]] std::size_t hash() const;
  [[nodiscard]] std::size_t bytes() const;
  bool operator==(const TrainNode&) const = default;
};

struct TrainStep {
  // The request to this box is no longer the current one.
  struct Superseded {
    BoxId box{};
    bool new_version = true;
  };
  Serial next = 0;
  std::vector<Superseded> superseded;
  bool took_revision = false;  // of the reply
  bool reused_version = false;
  std::string_view refusal;
};

class TrainModel {
 public:
  TrainModel(const Scenario& scenario, const Plan& plan, TrainId train, Numbering numbering);

  // Just started for the first time.
  Serial initial();

  // One of the events that happen to a train alone, or an ideal reply.
  const TrainStep& step(Serial from, const Event& event);

  const TrainStep& hear(Serial from, const Reply& reply, const Message& message);

  // One call of a procedure.
  TrainStep obey(Serial from, const TrainCommand& command);

  // As much of it as a procedure reads.
  [[nodiscard]] TrainStatus status(const TrainNode& node) const;

  // Whether this reply changes nothing in any state so far, if it is to another life of the train.
  [[nodiscard]] bool ignores_in_other_lives(Reply reply) const;

  // Whether this reply changes nothing in any state so far, once it is stale.
  [[nodiscard]] bool ignores_when_stale(const Reply& reply) const;

  // Whether, in every state so far, the train acts on this reply as on its gist.
  [[nodiscard]] bool acts_on_gist_alone(const Reply& reply) const;

  [[nodiscard]] bool can_move(const TrainNode& node) const;
  [[nodiscard]] bool can_reverse(const TrainNode& node) const;

  // A repeating train never finishes. It must be able to reverse once more.
  [[nodiscard]] bool meets_goal(const TrainNode& node) const;

  const TrainNode& operator[](Serial serial) const { return nodes_[serial]; }
  [[nodiscard]] const Position& place_of(const TrainNode& node) const {
    return node.lifted ? nowhere_ : course_[node.place];
  }
  [[nodiscard]] const tcc::Config& config() const { return config_; }
  [[nodiscard]] const Journey& journey() const { return *config_.journey; }
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] std::size_t bytes() const { return nodes_.bytes(); }

 private:
  void play(TrainNode& node, const Event& event) const;
  std::string_view carry_out(TrainNode& node, const TrainCommand& command) const;
  std::string_view commission(TrainNode& node, const CommissionTrain& command) const;
  [[nodiscard]] Reply stamped(Reply reply, Age age, Order revision) const;
  void feed(TrainNode& node, const tcc::Event& event) const;
  void restart(TrainNode& node) const;
  TrainStep finish(const TrainNode& before, TrainNode node);
  Serial add(TrainNode node);

  tcc::Config config_;
  Numbering numbering_;
  std::vector<Position> course_;
  Position nowhere_;
  Interned<TrainNode, TrainStep> nodes_;
};

}  // namespace railmesh::verify
