#pragma once

// The kinds of box, each described once. Other code asks about a box's shape or its mechanism, and not about
// its kind, so a new kind needs new code only where it brings a new shape or a new mechanism.

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace railmesh {

enum class BoxKind : std::uint8_t { point, boundary, buffer, portal, crossing };

// How a box lies in the track.
enum class Shape : std::uint8_t {
  fork,      // one segment on one side, and two branches on the other
  joint,     // one segment on each side
  dead_end,  // the track ends here
  open_end,  // the track goes on beyond the line, so trains enter and leave here
  across,    // part way along one or more segments, none of which ends here
};

// What a box must set, and see to be set, before it confirms a lock.
enum class Mechanism : std::uint8_t { none, point, barriers };

struct KindDescription {
  // Not an aggregate, so that no description can leave anything out.
  constexpr KindDescription(std::string_view word, Shape lies, Mechanism drives, bool controlled)
      : name(word), shape(lies), mechanism(drives), has_controller(controlled) {}

  std::string_view name;  // in files and reports
  Shape shape;
  Mechanism mechanism;
  bool has_controller;
};

// The switch has no default, so a kind that is not described here does not compile.
constexpr std::optional<KindDescription> description_of(BoxKind kind) {
  switch (kind) {
    case BoxKind::point: return {{"point", Shape::fork, Mechanism::point, true}};
    case BoxKind::boundary: return {{"boundary", Shape::joint, Mechanism::none, true}};
    case BoxKind::buffer: return {{"buffer", Shape::dead_end, Mechanism::none, false}};
    case BoxKind::portal: return {{"portal", Shape::open_end, Mechanism::none, true}};
    case BoxKind::crossing: return {{"crossing", Shape::across, Mechanism::barriers, true}};
  }
  return std::nullopt;
}

inline constexpr std::size_t kBoxKinds = [] {
  std::size_t count = 0;
  while (description_of(static_cast<BoxKind>(count))) ++count;
  return count;
}();

constexpr auto names(BoxKind /*unused*/) {
  std::array<std::string_view, kBoxKinds> all;
  for (std::size_t i = 0; i < kBoxKinds; ++i) all[i] = description_of(static_cast<BoxKind>(i))->name;
  return all;
}

}  // namespace railmesh
