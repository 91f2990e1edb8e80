// A segment holds one train, so trains can follow one another no closer than the time that one takes over it.

#include <cmath>

#include "interchange/timetable/trips.hpp"

namespace railmesh::importers {
namespace {

constexpr Metres kShortestDivided = 600;
constexpr Seconds kFollowingMargin = 60;  // to brake, and for the rear to clear
constexpr Seconds kClosestHeadway = 90;   // trips that are timed closer cannot be helped

struct Occupation {
  Seconds from = kInfinity;
  Seconds until = -kInfinity;
};

using Traffic = std::map<std::pair<std::size_t, Heading>, std::vector<Occupation>>;  // by piece and heading

Traffic traffic_of(const std::vector<Trip>& trips, const Layout& layout) {
  Traffic traffic;
  std::map<std::pair<const CallingPoint*, const CallingPoint*>, std::vector<std::size_t>> ways;
  for (const Trip& trip : trips) {
    std::map<std::pair<std::size_t, Heading>, Occupation> own;
    for (std::size_t call = 1; call < trip.calls.size(); ++call) {
      const TripCall& from = trip.calls[call - 1];
      const TripCall& to = trip.calls[call];
      const auto [way, is_new] = ways.try_emplace({from.place, to.place});
      if (is_new) way->second = way_between(layout, *from.place, *to.place);
      const Metres run = to.place->chainage - from.place->chainage;
      if (run == 0) continue;
      for (const std::size_t piece : way->second) {
        Occupation& occupation = own[{piece, trip.heading_to(call)}];
        for (const std::size_t node : {layout.pieces[piece].a, layout.pieces[piece].b}) {
          const double share =
              std::clamp((layout.nodes[node].chainage - from.place->chainage) / run, 0.0, 1.0);
          const Seconds time = std::lerp(from.depart, to.arrive, share);
          occupation = {std::min(occupation.from, time), std::max(occupation.until, time)};
        }
      }
    }
    for (const auto& [key, occupation] : own) traffic[key].push_back(occupation);
  }
  return traffic;
}

// What the closest pair of trips on a piece needs. Both are infinite where the piece can stay whole.
struct Need {
  Seconds headway = kInfinity;
  Metres longest_segment = kInfinity;
};

Need need_of(std::vector<Occupation> occupations, Metres length) {
  std::ranges::sort(occupations, {}, &Occupation::from);
  Need need;
  for (std::size_t i = 1; i < occupations.size(); ++i) {
    const Seconds takes = occupations[i - 1].until - occupations[i - 1].from;
    const Seconds headway = std::max(occupations[i].from - occupations[i - 1].from, kClosestHeadway);
    if (takes + kFollowingMargin <= headway) continue;
    // Half, since a train that is to keep its speed needs the next segment before it leaves this one.
    need = {std::min(need.headway, headway),
            std::min(need.longest_segment, length * (headway - kFollowingMargin) / 2 / takes)};
  }
  return need;
}

bool abreast(const Layout& layout, const Piece& one, const Piece& other) {
  return layout.nodes[one.a].chainage < layout.nodes[other.b].chainage &&
         layout.nodes[other.a].chainage < layout.nodes[one.b].chainage;
}

std::size_t count_segments(const Layout& layout) {
  std::size_t count = 0;
  for (const Piece& piece : layout.pieces) count += sections_of(piece).size();
  return count;
}

}  // namespace

// On track that is run both ways a train takes all the way to the next loop at once, so boundaries would not
// help.
void divide_for_headway(const std::vector<Trip>& trips, Layout& layout, Notes& notes) {
  const std::size_t before = count_segments(layout);
  const std::vector<bool> doubled = layout.pieces_with_a_second_way();
  const Traffic traffic = traffic_of(trips, layout);
  std::set<std::size_t> crowded;
  Seconds closest = kInfinity;
  Metres made_one_way = 0;
  Metres single_track = 0;
  for (const auto& [key, occupations] : traffic) {
    const auto [index, heading] = key;
    Piece& piece = layout.pieces[index];
    const Need need = need_of(occupations, piece.rail.length);
    if (need.headway == kInfinity || piece.rail.length < kShortestDivided) continue;
    if (piece.rail.direction == Direction::both && !doubled[index] && layout.beside(index).empty()) {
      if (traffic.contains({index, opposite(heading)})) {
        if (crowded.insert(index).second) single_track += piece.rail.length;
        continue;
      }
      piece.rail.direction = only(heading);
      made_one_way += piece.rail.length;
    }
    closest = std::min(closest, need.headway);
    for (std::size_t i = 0; i < layout.pieces.size(); ++i) {
      Piece& other = layout.pieces[i];  // the planner may choose it instead
      const bool serves = doubled[index] && doubled[i] && allows(other.rail.direction, heading) &&
                          abreast(layout, piece, other);
      if (i == index || serves) other.longest_segment = std::min(other.longest_segment, need.longest_segment);
    }
  }
  if (const std::size_t added = count_segments(layout) - before; added > 0) {
    notes.push_back(
        fmt::format("Added {} {} that the track data does not have, so that trains can follow one another "
                    "at the feed's headway of {:.0f} s.",
                    added, added == 1 ? "boundary" : "boundaries", closest));
  }
  if (made_one_way > 0) {
    notes.push_back(
        fmt::format("Made {:.0f} m of single track one-way, as all trips run it, so that they can follow one "
                    "another there.",
                    made_one_way));
  }
  if (single_track > 0) {
    notes.push_back(fmt::format(
        "On {:.0f} m of single track, trips follow one another too closely and will wait. Boundaries "
        "would not help, since trains run both ways there: it needs more loops.",
        single_track));
  }
}

}  // namespace railmesh::importers
