#pragma once

// One box in the search: its real core, its disk, and the point, barriers and sensors that it works.

#include "switchbox/core.hpp"
#include "verify/protocol/canonical.hpp"
#include "verify/protocol/course.hpp"
#include "verify/protocol/interned.hpp"

namespace railmesh::verify {

// How things really are, whatever the box has last read.
struct Trackside {
  BoxReading truth;
  Way aim{};             // of the point
  bool closing = false;  // what the barriers were last told
  bool warned = false;   // the road has had its full warning
  bool pulsed = false;   // a sensor has counted a train that never was
  bool operator==(const Trackside&) const = default;
};

struct BoxNode {
  switchbox::State state;
  std::optional<switchbox::Durable> disk;  // none while it equals the state's
  Trackside field;

  [[nodiscard]] Claims held_by(TrainId train) const;
  [[nodiscard]] Claims wanted_by(TrainId train) const;
  [[nodiscard]] bool has_withdrawn(TrainId train) const;

  // A sensor has counted a passage that the box has not yet read.
  [[nodiscard]] bool lags_in_counting() const;

  [[nodiscard]] std::size_t hash() const;
  [[nodiscard]] std::size_t bytes() const;
  bool operator==(const BoxNode&) const = default;
};

// What a request says, with as much of its version as is kept.
struct Statement {
  Wants wants;
  Version version = kVersion;
  Life life = Life::first;
  bool operator==(const Statement&) const = default;
};

struct BoxStep {
  struct Sent {
    TrainId train{};
    std::uint16_t content = 0;
    std::uint16_t gist = 0;
    bool echoes = false;  // it bears the request's version, and otherwise the record's
  };
  Serial next = 0;
  bool saved = false;
  bool took_version = false;       // of the request
  std::vector<TrainId> forgotten;  // whose version the box has lost
  std::vector<TrainId> dictated;   // whose version it has taken from the operator's command
  std::vector<Sent> replies;
  std::string_view refusal;
  std::optional<Breach::Kind> flaw;
};

class BoxModel {
 public:
  BoxModel(const Scenario& scenario, const Plan& plan, BoxId box, Numbering numbering);

  // Just started for the first time, and with its first reading.
  Serial initial();

  // One of the events that happen to a box alone.
  const BoxStep& step(Serial from, const Event& event);

  const BoxStep& hear(Serial from, TrainId train, std::uint16_t content, Order version);

  // One call of a procedure.
  BoxStep obey(Serial from, const BoxCommand& command) { return feed(nodes_[from], command); }

  // A train's front comes onto a sensor, or its rear clears it.
  const BoxStep& sense(Serial from, const Stride& stride);

  // Whether, in every state so far, it makes no difference what a stale request says.
  [[nodiscard]] bool treats_stale_requests_alike() const;

  // Whether, in every state so far, it ignores a request from another life of a train, whatever its version.
  [[nodiscard]] bool ignores_other_lives() const;

  // A point is on its way, or the barriers are.
  [[nodiscard]] bool in_motion(const BoxNode& node) const;

  // What messages say is kept here, and channels hold places in these lists.
  std::uint16_t content_of(const Statement& statement);
  [[nodiscard]] const std::vector<Statement>& requests() const { return requests_; }
  [[nodiscard]] const std::vector<Reply>& replies() const { return replies_; }

  const BoxNode& operator[](Serial serial) const { return nodes_[serial]; }
  [[nodiscard]] const switchbox::Config& config() const { return config_; }
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] std::size_t bytes() const { return nodes_.bytes(); }

 private:
  BoxStep play(BoxNode node, const Event& event);
  BoxStep feed(BoxNode node, const switchbox::Event& event);
  BoxStep restart(BoxNode node);
  BoxStep carry_out(BoxNode node, switchbox::Durable disk, const switchbox::Effects& effects,
                    const std::vector<Record>& before, const switchbox::Event* cause = nullptr);
  [[nodiscard]] Request request_of(TrainId train, const Statement& statement, Order order) const;
  [[nodiscard]] std::optional<Breach::Kind> find_flaw(const BoxNode& node,
                                                      const switchbox::Effects& effects) const;
  Serial add(BoxNode node);

  switchbox::Config config_;
  Numbering numbering_;
  switchbox::Durable seed_;
  std::vector<Statement> requests_{Statement{}};
  std::vector<Reply> replies_;
  Interned<BoxNode, BoxStep> nodes_;
};

}  // namespace railmesh::verify
