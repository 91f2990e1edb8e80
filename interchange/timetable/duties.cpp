#include "interchange/timetable/duties.hpp"

namespace railmesh::importers {
namespace {

constexpr Seconds kShortestTurnRound = 60;
constexpr Seconds kLongestTurnRound = 45 * 60;

// No other trip uses the track of these two while they run or wait.
bool undisturbed(const std::vector<Trip>& trips, const Trip& first, const Trip& second) {
  const auto span_of = [](const Trip& trip) {
    return std::ranges::minmax(
        trip.calls | std::views::transform([](const TripCall& call) { return call.place->chainage; }));
  };
  const Metres low = std::min(span_of(first).min, span_of(second).min);
  const Metres high = std::max(span_of(first).max, span_of(second).max);
  return std::ranges::none_of(trips, [&](const Trip& other) {
    if (&other == &first || &other == &second || other.end() < first.start() || other.start() > second.end())
      return false;
    return span_of(other).min <= high && span_of(other).max >= low;
  });
}

// A feed that has no blocks leaves it to be guessed. A train that waits on single track would close the line.
bool turns_round(const std::vector<Trip>& trips, const Trip& first, const Trip& second) {
  const Seconds wait = second.start() - first.end();
  if (!first.block.empty() || !second.block.empty()) return first.block == second.block && wait >= 0;
  if (first.last_heading() == second.first_heading() || wait < kShortestTurnRound || wait > kLongestTurnRound)
    return false;
  return second.calls.front().place->pieces.size() > 1 || undisturbed(trips, first, second);
}

}  // namespace

std::vector<Duty> duties_with_turn_rounds(const std::vector<Trip>& trips) {
  std::vector<Duty> duties;
  std::map<std::pair<const CallingPoint*, std::string>, std::vector<std::size_t>>
      waiting;  // by place and block
  for (const Trip& trip : trips) {
    std::vector<std::size_t>& here = waiting[{trip.calls.front().place, trip.block}];
    const auto found = std::ranges::find_if(
        here, [&](std::size_t duty) { return turns_round(trips, *duties[duty].back(), trip); });
    const std::size_t duty = found == here.end() ? duties.size() : *found;
    if (found == here.end()) {
      duties.emplace_back();
    } else {
      here.erase(found);
    }
    duties[duty].push_back(&trip);
    waiting[{trip.calls.back().place, trip.block}].push_back(duty);
  }
  return duties;
}

std::vector<Duty> duties_of_one_trip(const std::vector<Trip>& trips) {
  std::vector<Duty> duties;
  for (const Trip& trip : trips) duties.push_back({&trip});
  return duties;
}

}  // namespace railmesh::importers
