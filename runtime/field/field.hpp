#pragma once

// Where a daemon gets its clock and its readings, and leaves its outputs: the simulated world over ZeroMQ,
// or real equipment over Modbus. Each sample starts one cycle of the controller.

#include "proto/envelopes.hpp"
#include "runtime/config.hpp"
#include "runtime/loop.hpp"

namespace railmesh::runtime {

struct Sample {
  Seconds monotonic = 0;
  Seconds timetable = 0;

  // Taken just now, and for a box after its latest outputs took effect. A box may be given none although
  // all is well.
  std::optional<wire::Reading> reading;

  bool lost = false;  // the field has gone quiet
};

// Where the controller stands at the end of a cycle.
struct Standing {
  Seconds next_wake = kInfinity;
  const wire::Status& status;
  std::uint64_t sent = 0;
  std::uint64_t heard = 0;
  std::uint64_t published = 0;
};

class Field {
 public:
  using Cycle = std::function<void(const Sample&)>;

  virtual ~Field() = default;

  // Something has come in that needs a fresh sample. One follows soon, or at once, even from a lost field.
  virtual void ask() = 0;

  // In each cycle of a controller that is well, with its outputs if it has new ones.
  virtual void act(const std::optional<wire::Outputs>& fresh) = 0;

  // Ends each cycle.
  virtual void report(const Standing& /*standing*/) {}

  // Empty while all is well.
  [[nodiscard]] virtual std::string trouble() const = 0;
};

// Otherwise the simulator holds the clock while the node works, and nothing is lost by waiting for the disk.
inline bool keeps_real_time(const Config& config) {
  return !config.zeromq;
}

struct FieldSetting {
  Loop& loop;
  const Config& config;
  const Scenario& scenario;
  NodeId node;
  std::uint64_t life;
  Field::Cycle cycle;
};

// These throw InputError.
std::unique_ptr<Field> simulated_field(const FieldSetting& setting);
std::unique_ptr<Field> real_field(const FieldSetting& setting);

}  // namespace railmesh::runtime
