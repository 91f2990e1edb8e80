#include "domain/units.hpp"

#include <fmt/core.h>

namespace railmesh {

std::string clock_time(Seconds time) {
  const auto whole = static_cast<long long>(time);
  return fmt::format("{:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

}  // namespace railmesh
