#pragma once

#include <optional>
#include <string>
#include <vector>

#include "domain/ids.hpp"
#include "domain/names.hpp"
#include "domain/units.hpp"

namespace railmesh {

// A failed check, a violation or an alarm.
struct Finding {
  std::string rule;
  std::string text;
  std::optional<Seconds> time;

  // What the text is about, so that a picture can mark it.
  std::vector<TrainId> trains;
  std::vector<SegmentId> segments;
  std::vector<BoxId> boxes;
};

enum class Verdict : std::uint8_t { ok, unsafe, stuck, unknown };
constexpr auto names(Verdict /*unused*/) {
  return words("ok", "unsafe", "stuck", "unknown");
}

}  // namespace railmesh
