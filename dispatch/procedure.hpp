#pragma once

// One procedure's calls to the line. The first that fails ends the procedure.

#include <exception>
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

  // What makes things stricter should reach every node that can be reached. The first failure is thrown last.
  template <typename Nodes, typename Call>
  static void for_all_that_answer(const Nodes& nodes, Call call) {
    std::exception_ptr first;
    for (const auto node : nodes) {
      try {
        call(node);
      } catch (const Refused&) {
        if (!first) first = std::current_exception();
      }
    }
    if (first) std::rethrow_exception(first);
  }

  [[nodiscard]] Track track(BoxId box, SegmentId segment) const {
    return *desk.scenario[box].track_of(segment);
  }
};

std::uint64_t random_number();

void change_direction(const Procedure& procedure, SegmentId segment, Direction direction);
void settle(const Procedure& procedure, SegmentId segment);

// Returns the trains that hold it.
std::vector<TrainId> block(const Procedure& procedure, SegmentId segment, bool blocked);
LimitNotice limit(const Procedure& procedure, SegmentId segment, std::optional<Speed> speed);

std::vector<Forgotten> commission(const Procedure& procedure, BoxId box);
std::vector<Forgotten> commission(const Procedure& procedure, TrainId train, const Whereabouts& whereabouts);

}  // namespace railmesh::dispatch
