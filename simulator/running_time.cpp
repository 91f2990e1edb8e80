#include "simulator/running_time.hpp"

#include <fmt/core.h>

#include <cmath>

#include "simulator/world/motion.hpp"

namespace railmesh::simulator {

Seconds running_time(const TrainType& type, std::span<const Segment> path) {
  constexpr Metres kReached = 1e-6;
  std::vector<Metres> starts{0};
  for (const Segment& stretch : path) starts.push_back(starts.back() + stretch.length);
  const Metres reach = type.max_speed * type.max_speed / (2 * type.service_brake);

  Seconds time = 0;
  Metres head = 0;
  Speed speed = 0;
  std::size_t front = 0;
  std::size_t rear = 0;  // a limit holds until the rear has left it
  while (head < starts.back() - kReached) {
    while (starts[front + 1] <= head + kReached) ++front;
    while (starts[rear + 1] + type.length <= head + kReached) ++rear;
    Envelope envelope{type.max_speed, {{starts.back(), 0, type.service_brake}}};
    for (std::size_t i = rear; i < path.size() && starts[i] <= starts[front + 1] + reach; ++i) {
      envelope.targets.push_back({starts[i], path[i].speed, type.service_brake});
    }

    Grip can = grip(type, speed, path[front].gradient);
    can.service_brake =
        std::min(can.service_brake, -type.service_brake);  // the format's brake ignores the gradient
    const Move move = within_grip(type, speed, drive({envelope, head, 1, speed}, can));
    const Metres run = std::max(
        kReached, std::min({move.lasts, starts[front + 1] - head, starts[rear + 1] + type.length - head}));
    const Speed next = std::sqrt(std::max(0.0, speed * speed + 2 * move.acceleration * run));
    if (speed + next == 0) {
      throw InputError(
          fmt::format("the train stalls after {:.0f} m, on a climb of {:g}‰; give it more power or less load",
                      head, to_per_mille(path[front].gradient)));
    }
    const Metres covered = next > 0 ? run : speed * speed / (-2 * move.acceleration);
    time += 2 * covered / (speed + next);
    head += covered;
    speed = next;
  }
  return time;
}

}  // namespace railmesh::simulator
