// Sources mark a station once, or once a track, or once a platform; on the loop alone, or just outside it.

#include <fmt/format.h>

#include "interchange/line/layout.hpp"
#include "interchange/survey/folded.hpp"

namespace railmesh::importers {
namespace {

constexpr Metres kLongestStation = 1500;  // marks of one name further apart are two stations
constexpr Metres kLoopReach = 150;        // a stop this near a loop is that loop's station
constexpr Metres kShortestTrack = 40;
constexpr Metres kTerminusStopReach = 400;  // from the end of the line
constexpr Metres kShortestTerminus = 250;

struct Station {
  std::string name;
  Metres chainage = 0;
  std::map<std::size_t, Metres> platforms;  // by piece
};

// Takes the stops off the pieces, and returns them as stations from A to B.
std::vector<Station> gather_stations(Layout& layout, Notes& notes) {
  std::map<std::string, std::vector<std::tuple<Metres, std::size_t, Mark>>> by_name;
  for (std::size_t i = 0; i < layout.pieces.size(); ++i) {
    for (const Mark& stop : std::exchange(layout.pieces[i].rail.stops, {})) {
      by_name[folded(stop.name)].emplace_back(layout.chainage(layout.pieces[i], stop.at), i, stop);
    }
  }
  std::vector<Station> stations;
  for (auto& [key, marks] : by_name) {
    std::ranges::stable_sort(marks, {}, [](const auto& mark) { return std::get<0>(mark); });
    int count = 0;
    for (const auto& [chainage, piece, mark] : marks) {
      if (count == 0 || chainage - stations.back().chainage > kLongestStation) {
        stations.push_back({++count == 1 ? mark.name : fmt::format("{} ({})", mark.name, count), chainage});
        if (count > 1)
          notes.push_back(fmt::format("Called a further station of the same name {}.", stations.back().name));
      }
      Metres& at = stations.back().platforms.try_emplace(piece, mark.at).first->second;
      at = (at + mark.at) / 2;
    }
  }
  std::ranges::stable_sort(stations, {}, &Station::chainage);
  return stations;
}

bool is_short(const Piece& piece) {
  return piece.rail.length >= kShortestTrack && piece.rail.length <= kLongestStationTrack;
}

bool is_loop_track(const Layout& layout, std::size_t piece) {
  return is_short(layout.pieces[piece]) && !layout.beside(piece).empty();
}

void move_into_loop(const Layout& layout, const std::vector<int>& stations_on, Station& station,
                    Notes& notes) {
  if (std::ranges::any_of(std::views::keys(station.platforms),
                          [&](std::size_t piece) { return is_loop_track(layout, piece); }))
    return;
  const auto [index, at] = *station.platforms.begin();
  const Piece& piece = layout.pieces[index];
  for (const Heading heading : {Heading::ab, Heading::ba}) {
    if ((heading == Heading::ab ? piece.rail.length - at : at) > kLoopReach) continue;
    for (const std::size_t next : layout.nodes[piece.exit(heading)].beyond(heading)) {
      const auto is_free = [&](std::size_t track) { return stations_on[track] == 0; };
      if (!is_loop_track(layout, next) || !is_free(next) ||
          !std::ranges::all_of(layout.beside(next), is_free))
        continue;
      station.platforms = {{next, layout.pieces[next].rail.length / 2}};
      notes.push_back(fmt::format("Moved {} into the loop next to it.", station.name));
      return;
    }
  }
}

void spread_over_tracks(const Layout& layout, Station& station) {
  for (const auto& [piece, at] : std::map(station.platforms)) {
    const Metres chainage = layout.chainage(layout.pieces[piece], at);
    for (const std::size_t index : layout.beside(piece)) {
      const Piece& other = layout.pieces[index];
      const bool abreast =
          layout.nodes[other.a].chainage <= chainage && chainage <= layout.nodes[other.b].chainage;
      const bool is_loop = other.a == layout.pieces[piece].a && other.b == layout.pieces[piece].b;
      const bool strays = other.rail.length > 1.2 * layout.pieces[piece].rail.length + kLoopReach;
      if (abreast && !strays && (is_loop || is_short(other)))
        station.platforms.try_emplace(index, layout.position(other, chainage));
    }
  }
}

// Of two platforms in a row a train needs one: that in a loop, else that which every train passes.
void drop_repeats(const Layout& layout, Station& station) {
  const auto merit = [&](std::size_t piece, const std::vector<std::size_t>& side) {
    const Metres length = layout.pieces[piece].rail.length;
    return std::tuple(is_loop_track(layout, piece), length >= kShortestTrack, side.size() == 1, length,
                      piece);
  };
  const std::map<std::size_t, Metres> marked = station.platforms;
  for (const std::size_t piece : std::views::keys(marked)) {
    const Node& node = layout.nodes[layout.pieces[piece].b];
    for (const std::size_t next : node.b) {
      if (!station.platforms.contains(piece) || !station.platforms.contains(next)) continue;
      station.platforms.erase(merit(piece, node.a) < merit(next, node.b) ? piece : next);
    }
  }
}

// The last stop of a long single line gets a segment of its own, on which a train can stand and turn.
void part_terminus(Layout& layout, std::size_t index, Heading outwards) {
  const Piece& piece = layout.pieces[index];
  const std::vector<Mark>& stops = piece.rail.stops;
  if (stops.empty() || !layout.nodes[piece.exit(outwards)].is_end()) return;
  const auto from_end = [&](std::size_t nth) {
    if (nth >= stops.size()) return piece.rail.length;
    return outwards == Heading::ab ? piece.rail.length - stops[stops.size() - 1 - nth].at : stops[nth].at;
  };
  const Metres length = std::max(from_end(0) + kShortestTerminus / 2, kShortestTerminus);
  if (from_end(0) > kTerminusStopReach || from_end(1) < length + kShortestTerminus / 2) return;
  const std::size_t towards_b =
      layout.split(index, outwards == Heading::ab ? piece.rail.length - length : length);
  Piece& track = layout.pieces[outwards == Heading::ab ? towards_b : index];
  track.station = std::exchange(track.rail.stops, {}).front().name;
}

std::vector<int> count_stations(const Layout& layout, const std::vector<Station>& stations) {
  std::vector<int> counts(layout.pieces.size());
  for (const Station& station : stations) {
    for (const auto& [piece, at] : station.platforms) ++counts[piece];
  }
  return counts;
}

}  // namespace

void place_stations(Layout& layout, Notes& notes) {
  std::vector<Station> stations = gather_stations(layout, notes);
  std::vector<int> stations_on = count_stations(layout, stations);
  for (Station& station : stations) {
    move_into_loop(layout, stations_on, station, notes);
    spread_over_tracks(layout, station);
    drop_repeats(layout, station);
  }
  stations_on = count_stations(layout, stations);
  for (const Station& station : stations) {
    for (const auto& [index, at] : station.platforms) {
      Piece& piece = layout.pieces[index];
      const bool dead_end = layout.nodes[piece.a].is_end() != layout.nodes[piece.b].is_end();
      if (is_short(piece) && stations_on[index] == 1 && (station.platforms.size() > 1 || dead_end) &&
          sections_of(piece).size() == 1) {
        piece.station = station.name;
      } else {
        piece.rail.stops.push_back({at, station.name});
      }
    }
  }
  for (Piece& piece : layout.pieces) std::ranges::stable_sort(piece.rail.stops, {}, &Mark::at);
  for (const Heading outwards : {Heading::ab, Heading::ba}) {
    for (std::size_t i = 0; i < layout.pieces.size(); ++i) part_terminus(layout, i, outwards);
  }
  // A train needs somewhere to go.
  if (const Piece& piece = layout.pieces.front();
      layout.pieces.size() == 1 && piece.rail.stops.size() < 2 && sections_of(piece).size() == 1) {
    layout.split(0, piece.rail.length / 2);
  }
}

}  // namespace railmesh::importers
