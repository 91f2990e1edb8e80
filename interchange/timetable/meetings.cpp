// Where the lines of two opposing trips cross on the time-distance graph, the track needs a second way.

#include <fmt/core.h>

#include <cmath>

#include "interchange/timetable/trips.hpp"

namespace railmesh::importers {
namespace {

constexpr Metres kMeetingSlack = 600;  // feeds round their times to the minute
constexpr std::size_t kMostMeetingsListed = 200;

// A trip from its arrival at one call to its arrival at the next.
struct Stretch {
  const Trip* trip = nullptr;
  std::size_t call = 0;  // that it leads to

  [[nodiscard]] const TripCall& from() const { return trip->calls[call - 1]; }
  [[nodiscard]] const TripCall& to() const { return trip->calls[call]; }
  [[nodiscard]] Seconds begins() const { return call == 1 ? from().depart : from().arrive; }
  [[nodiscard]] Metres chainage(Seconds time) const {
    const double share = (time - from().depart) / std::max(to().arrive - from().depart, 1.0);
    return std::lerp(from().place->chainage, to().place->chainage, std::clamp(share, 0.0, 1.0));
  }
};

std::optional<Seconds> meeting_time(const Stretch& down, const Stretch& up) {
  Seconds early = std::max(down.begins(), up.begins());
  Seconds late = std::min(down.to().arrive, up.to().arrive);
  const auto gap = [&](Seconds time) { return up.chainage(time) - down.chainage(time); };
  const bool one_follows_the_other =
      down.trip->end() <= up.trip->start() || up.trip->end() <= down.trip->start();
  if (early > late || one_follows_the_other || gap(early) < 0 || gap(late) > 0) return std::nullopt;
  while (late - early > 0.01) {
    const Seconds middle = (early + late) / 2;
    if (gap(middle) > 0) {
      early = middle;
    } else {
      late = middle;
    }
  }
  return late;
}

bool on_single_track(const Layout& layout, const std::vector<bool>& doubled, const Stretch& down,
                     const Stretch& up, Metres chainage) {
  const auto within = [&](std::size_t piece, Metres slack) {
    return layout.nodes[layout.pieces[piece].a].chainage - slack <= chainage &&
           chainage <= layout.nodes[layout.pieces[piece].b].chainage + slack;
  };
  const std::vector<std::size_t> way_down = way_between(layout, *down.from().place, *down.to().place);
  const std::vector<std::size_t> way_up = way_between(layout, *up.from().place, *up.to().place);
  const auto lets_pass = [&](std::size_t piece) {
    const bool beside_another = !layout.pieces[piece].station.empty() && !layout.beside(piece).empty();
    return (doubled[piece] || beside_another) && within(piece, kMeetingSlack);
  };
  return std::ranges::none_of(way_down, lets_pass) && std::ranges::none_of(way_up, lets_pass) &&
         std::ranges::any_of(way_down,
                             [&](std::size_t piece) { return within(piece, 0) && contains(way_up, piece); });
}

std::string meeting_text(const Stretch& down, const Stretch& up, Seconds time) {
  const CallingPoint& from = *down.from().place;
  const CallingPoint& to = *down.to().place;
  const Metres at = down.chainage(time);
  const CallingPoint& nearer = at - from.chainage < to.chainage - at ? from : to;
  const std::string where = std::abs(at - nearer.chainage) < kMeetingSlack / 3
                                ? "at " + nearer.name
                                : fmt::format("between {} and {}", from.name, to.name);
  return fmt::format("Trips {} and {} cannot meet {} at {}: there is no loop, so one will wait.",
                     down.trip->name, up.trip->name, where, clock_time(std::round(time)));
}

}  // namespace

void note_impossible_meetings(const std::vector<Trip>& trips, const Layout& layout, Notes& notes) {
  const std::vector<bool> doubled = layout.pieces_with_a_second_way();
  std::vector<Stretch> stretches;
  for (const Trip& trip : trips) {
    for (std::size_t call = 1; call < trip.calls.size(); ++call) stretches.push_back({&trip, call});
  }
  std::ranges::stable_sort(stretches, {}, &Stretch::begins);
  std::set<std::pair<const Trip*, const Trip*>> named;
  std::array<std::vector<Stretch>, 2> under_way;  // by heading
  for (const Stretch& stretch : stretches) {
    const Heading heading = stretch.trip->heading_to(stretch.call);
    std::vector<Stretch>& opposing = under_way[index(opposite(heading))];
    std::erase_if(opposing, [&](const Stretch& other) { return other.to().arrive < stretch.begins(); });
    for (const Stretch& other : opposing) {
      const Stretch& down = heading == Heading::ab ? stretch : other;
      const Stretch& up = heading == Heading::ab ? other : stretch;
      const std::optional<Seconds> time = other.trip == stretch.trip ? std::nullopt : meeting_time(down, up);
      if (!time || !on_single_track(layout, doubled, down, up, down.chainage(*time))) continue;
      if (named.emplace(down.trip, up.trip).second && named.size() <= kMostMeetingsListed)
        notes.push_back(meeting_text(down, up, *time));
    }
    under_way[index(heading)].push_back(stretch);
  }
  if (named.size() > kMostMeetingsListed)
    notes.push_back(fmt::format("{} more pairs of trips cannot meet.", named.size() - kMostMeetingsListed));
}

}  // namespace railmesh::importers
