#include "interchange/timetable/gateways.hpp"

#include <fmt/format.h>

#include "interchange/timetable/trips.hpp"

namespace railmesh::importers {
namespace {

constexpr Metres kStablingLength = 200;
constexpr Metres kPointFromHalt = 150;
constexpr Metres kLineEndReach = 1000;

// From the halt to the end of its rail. A station has the whole of its tracks, so none.
Metres room_beyond(const Rail& rail, const std::string& station, Heading side) {
  const auto halt = std::ranges::find(rail.stops, station, &Mark::name);
  if (halt == rail.stops.end()) return 0;
  return side == Heading::ab ? rail.length - halt->at : halt->at;
}

}  // namespace

std::size_t Gateways::way_in(const std::string& station, Heading heading) {
  return gateway(station, opposite(heading), heading);
}

std::size_t Gateways::way_out(const std::string& station, Heading heading) {
  return gateway(station, heading, heading);
}

void Gateways::add_notes(Notes& notes) const {
  if (!with_opened_ends_.empty()) {
    notes.push_back(fmt::format("Made the buffer stops at {} portals, by which trains come and go.",
                                fmt::join(with_opened_ends_, ", ")));
  }
  if (!with_sidings_.empty()) {
    notes.push_back(fmt::format("Made up stabling sidings with portals at {}, where trips begin or end.",
                                fmt::join(with_sidings_, ", ")));
  }
}

std::size_t Gateways::gateway(const std::string& station, Heading side, Heading heading) {
  std::vector<std::size_t>& nodes = nodes_[{station, side}];
  if (nodes.empty()) nodes = open_line_ends(station, side);
  if (nodes.empty()) nodes = add_sidings(station, side);
  return heading == Heading::ab ? nodes.front() : nodes.back();
}

std::vector<std::size_t> Gateways::open_line_ends(const std::string& station, Heading side) {
  std::vector<std::size_t> ends;
  const std::vector<std::size_t> tracks = places_of(layout_).at(station).pieces;
  for (const std::size_t track : tracks) {
    const Piece& piece = layout_.pieces[track];
    Node& end = layout_.nodes[piece.exit(side)];
    if (!end.is_end() || room_beyond(piece.rail, station, side) > kLineEndReach) continue;
    if (!end.open) with_opened_ends_.insert(station);
    end.open = true;
    ends.push_back(piece.exit(side));
  }
  return ends;
}

// On one-way tracks each direction needs a siding of its own.
std::vector<std::size_t> Gateways::add_sidings(const std::string& station, Heading side) {
  std::vector<std::size_t> ends;
  for (const Heading heading : {Heading::ab, Heading::ba}) {
    const auto direction = [&](std::size_t track) { return layout_.pieces[track].rail.direction; };
    const std::vector<std::size_t> tracks = places_of(layout_).at(station).pieces;  // a siding may split one
    const auto track =
        std::ranges::find_if(tracks, [&](std::size_t one) { return allows(direction(one), heading); });
    if (track == tracks.end()) continue;
    ends.push_back(add_siding(*track, station, side));
    if (direction(*track) == Direction::both) break;
  }
  with_sidings_.insert(station);
  return ends;
}

// Returns the siding's open end.
std::size_t Gateways::add_siding(std::size_t track, const std::string& station, Heading side) {
  const bool towards_b = side == Heading::ab;
  const std::size_t point = node_for_siding(track, station, side);
  const Metres chainage = layout_.nodes[point].chainage + (towards_b ? kStablingLength : -kStablingLength);
  const std::size_t end =
      layout_.add_node({.chainage = chainage, .name = station + ".stabling", .open = true});
  const Piece siding{.rail = {.name = station + ".siding",
                              .length = kStablingLength,
                              .narrow_gauge = layout_.pieces[track].rail.narrow_gauge,
                              .usual_speed = from_kmh(40)},
                     .a = towards_b ? point : end,
                     .b = towards_b ? end : point,
                     .made_up = true};
  layout_.nodes[siding.a].b.push_back(layout_.pieces.size());
  layout_.nodes[siding.b].a.push_back(layout_.pieces.size());
  layout_.pieces.push_back(siding);
  return end;
}

// The end of the track or, if that is far from the halt, a new node near it.
std::size_t Gateways::node_for_siding(std::size_t track, const std::string& station, Heading side) {
  const Piece& piece = layout_.pieces[track];
  const Metres room = room_beyond(piece.rail, station, side);
  if (room <= 2 * kPointFromHalt) return piece.exit(side);
  const Metres at = side == Heading::ab ? piece.rail.length - room + kPointFromHalt : room - kPointFromHalt;
  const std::size_t towards_b = layout_.split(track, at);
  return layout_.pieces[towards_b].a;
}

}  // namespace railmesh::importers
