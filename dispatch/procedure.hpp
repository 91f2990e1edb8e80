#pragma once

// One procedure's calls to the line. The first that fails ends the procedure.

#include <stdexcept>

#include "dispatch/dispatch.hpp"

namespace railmesh::dispatch {

class Refused : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Procedure {
  const Desk& desk;
  const std::string& by;

  template <typename Id>
  [[nodiscard]] auto status(Id node) const {
    auto status = desk.line.status(node);
    if (!status) throw Refused(desk.scenario[node].name + " does not answer");
    return std::move(*status);
  }

  template <typename Id, typename Command>
  void send(Id node, Command command) const {
    const std::optional<Refusal> refusal = desk.line.send(node, std::move(command), by);
    if (!refusal) throw Refused(desk.scenario[node].name + " does not answer");
    if (!refusal->empty()) throw Refused(desk.scenario[node].name + " refuses: " + *refusal);
  }

  [[nodiscard]] Track track(BoxId box, SegmentId segment) const {
    return *desk.scenario[box].track_of(segment);
  }
};

void change_direction(const Procedure& procedure, SegmentId segment, Direction direction);
void settle(const Procedure& procedure, SegmentId segment);

void commission(const Procedure& procedure, BoxId box);
void commission(const Procedure& procedure, TrainId train, const Whereabouts& whereabouts);

}  // namespace railmesh::dispatch
