#pragma once

// Message sequence charts.

#include <optional>
#include <span>
#include <string>

#include "domain/units.hpp"

namespace railmesh::web {

// One line of a chart. Each name gets a lifeline.
struct Exchange {
  enum class Kind : std::uint8_t { message, note, harm };

  Kind kind = Kind::message;
  std::string from;  // a note or harm with none spans the whole chart
  std::string to;    // of a message
  std::string text;
  std::optional<Seconds> time;  // none: the line shows its number
};

// A <figure>.
std::string sequence_chart(std::span<const Exchange> exchanges);

}  // namespace railmesh::web
