#include "interchange/survey/rail.hpp"

#include <set>

#include "interchange/survey/geography.hpp"

namespace railmesh::importers {
namespace {

void add_step(Profile& profile, Change step) {
  if (!profile.empty() && profile.back().at >= step.at) profile.pop_back();
  if (step.value != (profile.empty() ? 0 : profile.back().value)) profile.push_back(step);
}

double value_at(const Profile& profile, Metres at) {
  const auto after = std::ranges::upper_bound(profile, at, {}, &Change::at);
  return after == profile.begin() ? 0 : (after - 1)->value;
}

template <typename Thing>
void add_shifted(std::vector<Thing>& to, const std::vector<Thing>& things, Metres shift) {
  for (const Thing& thing : things) to.emplace_back(thing).at += shift;
}

template <typename Thing>
std::vector<Thing> part_of(const std::vector<Thing>& things, Metres from, Metres before) {
  std::vector<Thing> part(std::ranges::lower_bound(things, from, {}, &Thing::at),
                          std::ranges::lower_bound(things, before, {}, &Thing::at));
  for (Thing& thing : part) thing.at -= from;
  return part;
}

Profile profile_part(const Profile& profile, Metres from, Metres to) {
  Profile part;
  add_step(part, {0, value_at(profile, from)});
  for (const Change& step : part_of(profile, from, to)) add_step(part, step);
  return part;
}

template <typename Thing>
void turn_round(std::vector<Thing>& things, Metres length) {
  std::ranges::reverse(things);
  for (Thing& thing : things) thing.at = length - thing.at;
}

Profile turned_profile(const Profile& profile, Metres length, double sign) {
  Profile turned;
  Metres end = length;
  for (const Change& step : std::views::reverse(profile)) {
    add_step(turned, {length - end, sign * step.value});
    end = step.at;
  }
  if (end > 0) add_step(turned, {length - end, 0});
  return turned;
}

void append_profile(Profile& profile, const Profile& next, Metres joint) {
  add_step(profile, {joint, 0});
  for (const Change& step : next) add_step(profile, {joint + step.at, step.value});
}

}  // namespace

Profile profile_of(const std::vector<Range>& ranges) {
  std::vector<std::tuple<Metres, bool, double>> edges;
  for (const Range& range : ranges) {
    if (range.from == range.to) continue;
    edges.emplace_back(std::min(range.from, range.to), true, range.value);
    edges.emplace_back(std::max(range.from, range.to), false, range.value);
  }
  std::ranges::sort(edges);
  Profile profile;
  std::multiset<double> holding;
  for (const auto& [at, begins, value] : edges) {
    if (begins) {
      holding.insert(value);
    } else {
      holding.erase(holding.find(value));
    }
    add_step(profile, {at, holding.empty() ? 0 : *holding.begin()});
  }
  return profile;
}

std::vector<Range> ranges_of(const Profile& profile, Metres length) {
  std::vector<Range> ranges{{0, length, 0}};
  for (const Change& step : profile) {
    ranges.back().to = step.at;
    if (step.at <= ranges.back().from) ranges.pop_back();
    ranges.push_back({step.at, length, step.value});
  }
  return ranges;
}

void add_limit(Rail& rail, const Range& limit) {
  std::vector<Range> limits = ranges_of(rail.speeds, rail.length);
  std::erase_if(limits, [](const Range& range) { return range.value == 0; });
  limits.push_back(limit);
  rail.speeds = profile_part(profile_of(limits), 0, rail.length);
}

void put_in_order(Rail& rail, Tally& remarks) {
  constexpr Metres kSlack = 1;
  for (const Mark& road : rail.crossings) {
    if (road.at < -kSlack || road.at > rail.length + kSlack)
      remarks.add("Moved level crossings that lie outside their track to its end",
                  fmt::format("{} on {}", road.name, rail.name));
  }
  const auto past_end = [&](const Change& step) { return step.value != 0 && step.at > rail.length + kSlack; };
  if (std::ranges::any_of(rail.speeds, past_end) || std::ranges::any_of(rail.gradients, past_end))
    remarks.add("Did not use speed limits or gradients that begin past the end of their track", rail.name);
  for (std::vector<Mark>* marks : {&rail.stops, &rail.crossings, &rail.fouling_marks}) {
    for (Mark& mark : *marks) mark.at = std::clamp(mark.at, 0.0, rail.length);
    std::ranges::stable_sort(*marks, {}, &Mark::at);
  }
  std::ranges::stable_sort(rail.shape, {}, &Vertex::at);
  rail.speeds = profile_part(rail.speeds, 0, rail.length);
  rail.gradients = profile_part(rail.gradients, 0, rail.length);
}

void set_shape(Rail& rail, const std::vector<Coordinate>& line) {
  rail.shape.clear();
  if (line.size() < 2 || !std::ranges::all_of(line, on_earth)) return;
  Metres run = 0;
  for (const Coordinate place : line) {
    if (!rail.shape.empty()) run += distance(rail.shape.back().place, place);
    rail.shape.push_back({run, place});
  }
  for (Vertex& vertex : rail.shape) vertex.at = run == 0 ? 0 : vertex.at / run * rail.length;
}

std::optional<Coordinate> place_at(const Rail& rail, Metres at) {
  if (rail.shape.empty()) return std::nullopt;
  const auto after = std::ranges::upper_bound(rail.shape, at, {}, &Vertex::at);
  if (after == rail.shape.begin()) return after->place;
  const auto before = after - 1;
  if (after == rail.shape.end()) return before->place;
  return between(before->place, after->place, (at - before->at) / (after->at - before->at));
}

Rail slice(const Rail& rail, Metres from, Metres to) {
  // What lies on a cut belongs to the part after it.
  const Metres before = to >= rail.length ? kInfinity : to;
  Rail part{.name = rail.name,
            .length = to - from,
            .speeds = profile_part(rail.speeds, from, to),
            .gradients = profile_part(rail.gradients, from, to),
            .stops = part_of(rail.stops, from, before),
            .crossings = part_of(rail.crossings, from, before),
            .fouling_marks = part_of(rail.fouling_marks, from, before),
            .direction = rail.direction,
            .usual_direction = rail.usual_direction,
            .siding = rail.siding,
            .narrow_gauge = rail.narrow_gauge,
            .mode = rail.mode,
            .usual_speed = rail.usual_speed};
  if (rail.shape.empty()) return part;
  part.shape.push_back({0, *place_at(rail, from)});
  add_shifted(part.shape, part_of(rail.shape, from, to), 0);
  part.shape.push_back({part.length, *place_at(rail, to)});
  return part;
}

Rail reversed(Rail rail) {
  rail.speeds = turned_profile(rail.speeds, rail.length, 1);
  rail.gradients = turned_profile(rail.gradients, rail.length, -1);
  turn_round(rail.stops, rail.length);
  turn_round(rail.crossings, rail.length);
  turn_round(rail.shape, rail.length);
  turn_round(rail.fouling_marks, rail.length);
  for (Direction* direction : {&rail.direction, &rail.usual_direction}) {
    if (*direction == Direction::ab || *direction == Direction::ba)
      *direction = *direction == Direction::ab ? Direction::ba : Direction::ab;
  }
  return rail;
}

void append(Rail& rail, const Rail& next) {
  if (next.length == 0 && next.stops.empty() && next.crossings.empty()) return;
  append_profile(rail.speeds, next.speeds, rail.length);
  append_profile(rail.gradients, next.gradients, rail.length);
  add_shifted(rail.stops, next.stops, rail.length);
  add_shifted(rail.crossings, next.crossings, rail.length);
  add_shifted(rail.fouling_marks, next.fouling_marks, rail.length);
  add_shifted(rail.shape, next.shape, rail.length);
  if (next.length > rail.length) {
    rail.name = next.name;
    rail.siding = next.siding;
    rail.narrow_gauge = next.narrow_gauge;
    rail.mode = next.mode;
  }
  rail.usual_direction = rail.usual_direction & next.usual_direction;
  rail.direction = rail.direction & next.direction;
  rail.length += next.length;
}

}  // namespace railmesh::importers
