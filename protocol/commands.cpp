#include "protocol/commands.hpp"

#include <fmt/core.h>

namespace railmesh {

std::string describe(const BoxCommand& command) {
  using fmt::format;
  return std::visit(
      Overloaded{
          [](const SetBlocked& c) {
            return format("{} track {}", c.blocked ? "block" : "unblock", index(c.track));
          },
          [](const SetLimit& c) {
            return c.limit ? format("limit track {} to {:g} km/h", index(c.track), to_kmh(*c.limit))
                           : format("lift the limit on track {}", index(c.track));
          },
          [](const SetMode& c) { return format("set the crossing to {}", name_of(c.mode)); },
          [](const Prepare& c) {
            return format("prepare action {}: direction {} on track {}", c.action.id,
                          name_of(c.action.direction), index(c.action.track));
          },
          [](const Decide& c) { return format("{} action {}", c.commit ? "commit" : "abort", c.action); },
          [](const Release&) { return format("release"); },
          [](const Withdraw& c) { return format("withdraw train {}", index(c.train)); },
          [](const Fence& c) { return format("fence train {} at epoch {}", index(c.train), c.epoch); },
          [](const CommissionBox& c) { return format("commission with {} records", c.records.size()); },
      },
      command);
}

std::string describe(const TrainCommand& command) {
  using fmt::format;
  return std::visit(Overloaded{
                        [](const Hold&) { return format("hold"); },
                        [](const Resume&) { return format("resume"); },
                        [](const Cancel&) { return format("cancel"); },
                        [](const Retire&) { return format("retire"); },
                        [](const Recite& c) { return format("recite for box {}", index(c.box)); },
                        [](const CommissionTrain& c) { return format("commission at epoch {}", c.epoch); },
                    },
                    command);
}

}  // namespace railmesh
