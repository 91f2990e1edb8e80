#pragma once

// The signals and control table of a conventional station, which are checked and never run.

#include <string>
#include <vector>

#include "domain/network.hpp"

namespace railmesh {

enum class SignalId : std::uint32_t {};
enum class RouteId : std::uint32_t {};

struct Signal {
  std::string name;
  SegmentId from{};
  SegmentId to{};
  Source source;
};

// A point, and a segment that the control table gives for it.
struct PointEntry {
  BoxId point{};
  SegmentId segment{};
};

struct SignalRoute {
  std::string name;
  SignalId signal{};
  std::vector<PointEntry> points;  // the branch that each must lie to
  std::vector<SegmentId> clear;
  std::vector<PointEntry> release;  // the segment whose entry frees each
  std::vector<SignalId> red;
  std::vector<PointEntry> flank;
  Source source;
};

struct Interlocking {
  Table<SignalId, Signal> signals;
  Table<RouteId, SignalRoute> routes;
};

}  // namespace railmesh
