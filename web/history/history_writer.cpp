#include "web/history/history_writer.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace railmesh::web {
namespace {

constexpr auto kTopics =
    words("move", "point", "road", "direction", "health", "note", "violation", "box", "train", "cab");

// Each violation is a subject of its own, so that no history forgets it. Later ones share the last subject.
constexpr std::size_t kLastingViolations = 100;

// A train on a deployed line reports far more often than a page can use.
constexpr Seconds kFollowPeriod = 2;

// Between statuses that lie further apart than this, its acceleration is anyone's guess.
constexpr Seconds kLongestGlide = 5;

// Whether the page, which works out the display from the older view, would show much the same.
bool still_holds(const CabView& older, const CabView& newer, Metres odometer) {
  const auto lamps = [](const CabView& cab) { return std::tie(cab.go, cab.warning, cab.emergency_brake); };
  const auto near = [](double one, double other, double slack) {
    return one == other || std::abs(one - other) <= slack;
  };
  return lamps(older) == lamps(newer) && older.permitted.targets.size() == newer.permitted.targets.size() &&
         near(older.stop_at, newer.stop_at, 0.5 + 0.01 * std::min(newer.stop_at - odometer, 1000.0)) &&
         near(older.permitted.ceiling, newer.permitted.ceiling, 0.1) &&
         near(older.permitted.at(odometer), newer.permitted.at(odometer), 0.1);
}

bool side_by_side(const Segment& one, const Segment& other) {
  if (&one == &other) return false;
  return one.station.empty() ? one.a_box == other.a_box && one.b_box == other.b_box
                             : one.station == other.station;
}

bool holds_own_segment(const Scenario& scenario, const TrainStatus& status) {
  return std::ranges::any_of(status.links, [&](const Link& link) {
    const auto track = scenario[link.box].track_of(status.segment);
    return track && link.held.reserved[*track] != Direction::none;
  });
}

}  // namespace

HistoryWriter::HistoryWriter(const Scenario& scenario, PageKind page_kind, std::size_t world_bytes,
                             std::size_t detail_bytes)
    : scenario_(scenario),
      page_kind_(page_kind),
      world_(world_bytes),
      details_(detail_bytes),
      courses_(scenario.trains.size()),
      health_(scenario.network.boxes.size() + scenario.trains.size()) {
  if (page_kind == PageKind::simulation) return;

  for (const NodeId node : scenario.nodes()) set_silent(0, node, true);
  for (const BoxId box : scenario.network.boxes.ids()) {
    if (scenario[box].mechanism() == Mechanism::point) write_point(0, {box, std::nullopt});
  }
}

void HistoryWriter::on_event(Seconds time, const Event& event) {
  std::visit(Overloaded{
                 [&](const TrainMoved& moved) { write_move(time, moved); },
                 [&](const PointMoved& point) { write_point(time, point); },
                 [&](const RoadChanged& road) {
                   write(Topic::road, index(road.box), time, fmt::to_string(index(road.state)));
                 },
                 [&](const DirectionChanged& changed) {
                   write(Topic::direction, index(changed.segment), time,
                         fmt::to_string(index(changed.direction)));
                 },
                 [](const Called& /*called*/) {},
                 [](const Commanded& /*the statuses show it*/) {},
                 [](const OrderPlanned& /*likewise*/) {},
                 [&](const FaultChanged& fault) { write_fault(time, fault); },
                 [&](const Violation& violation) {
                   write(Topic::violation, std::min(violations_++, kLastingViolations), time,
                         finding_fields("violation", violation.finding));
                 },
                 [&](const AlarmRaised& alarm) {
                   write(Topic::note, 0, time, finding_fields("alarm", alarm.finding));
                 },
             },
             event);
}

void HistoryWriter::on_status(Seconds time, const BoxStatus& status) {
  write(Topic::box, index(status.box), time, box_fields(scenario_, status));
  if (page_kind_ == PageKind::deployed_line) follow(time, status);
}

void HistoryWriter::on_status(Seconds time, const TrainStatus& status) {
  if (page_kind_ == PageKind::deployed_line) follow(time, status);
  write(Topic::train, index(status.train), time, train_fields(scenario_, status));
  write_cab(time, status);
}

void HistoryWriter::set_silent(Seconds time, NodeId node, bool silent) {
  Health& health = health_[node_number(scenario_, node)];
  if (std::exchange(health.silent, silent) == silent) return;
  write_health(time, node);
  if (health.ever_heard) {
    write_note(time, node, silent,
               fmt::format("{} {}", scenario_.name_of(node), silent ? "falls silent" : "is heard again"));
  }
  if (!silent) health.ever_heard = true;
}

std::string HistoryWriter::glimpse(Seconds time, const TrainMoved& moved) const {
  return row(kTopics[index(Topic::move)], index(moved.train), time,
             move_fields(moved, courses_[moved.train].odometer_at(time, moved.speed)));
}

void HistoryWriter::write(Topic topic, std::size_t id, Seconds time, const std::string& fields) {
  const History::Subject subject = id * kTopics.size() + index(topic);

  // A note is news each time, and a move that repeats the last one says when the train set off.
  if (topic != Topic::note && topic != Topic::move) {
    std::string& latest = latest_[subject];
    if (latest == fields) return;
    latest = fields;
  }
  (topic < Topic::box ? world_ : details_).add(subject, time, row(kTopics[index(topic)], id, time, fields));
}

void HistoryWriter::write_move(Seconds time, const TrainMoved& moved) {
  write_meets(time, moved);
  Course& course = courses_[moved.train];
  course.odometer = course.odometer_at(time, moved.speed);
  course.time = time;
  course.last = moved;
  write(Topic::move, index(moved.train), time, move_fields(moved, course.odometer));
}

void HistoryWriter::write_point(Seconds time, const PointMoved& point) {
  write(Topic::point, index(point.box), time, fmt::to_string(point.lies ? *point.lies : -1));
}

// Two trains meet as the second of them draws in beside the first.
void HistoryWriter::write_meets(Seconds time, const TrainMoved& moved) {
  const std::vector<SegmentId>& before = courses_[moved.train].last.segments;
  if (moved.segments.empty() || before.empty() || contains(before, moved.segments.back())) return;
  const Segment& here = scenario_[moved.segments.back()];
  if (!here.station.empty() && scenario_[before.back()].station == here.station) return;
  for (const Course& course : courses_) {
    const TrainMoved& other = course.last;
    if (other.heading == moved.heading || other.train == moved.train) continue;
    if (std::ranges::none_of(other.segments, [&](SegmentId id) { return side_by_side(here, scenario_[id]); }))
      continue;
    const Finding meet{
        .text = fmt::format("{} meets {} at {}", scenario_[moved.train].name, scenario_[other.train].name,
                            here.station.empty() ? here.name : here.station),
        .trains = {moved.train, other.train},
        .segments = {moved.segments.back()}};
    write(Topic::note, 0, time, finding_fields("meet", meet));
  }
}

void HistoryWriter::write_fault(Seconds time, const FaultChanged& fault) {
  int& count = health_[node_number(scenario_, fault.target)].faults[index(fault.kind)];
  count = std::max(0, count + (fault.active ? 1 : -1));
  write_health(time, fault.target);
  write_note(time, fault.target, fault.active,
             fmt::format("{} at {} {}", name_of(fault.kind), scenario_.name_of(fault.target),
                         fault.active ? "begins" : "ends"));
}

void HistoryWriter::write_note(Seconds time, NodeId node, bool in_trouble, std::string text) {
  Finding note{.text = std::move(text)};
  std::visit(
      Overloaded{[&](BoxId box) { note.boxes = {box}; }, [&](TrainId train) { note.trains = {train}; }},
      node);
  write(Topic::note, 0, time, finding_fields(in_trouble ? "fault" : "recovery", note));
}

void HistoryWriter::write_health(Seconds time, NodeId node) {
  const std::size_t number = node_number(scenario_, node);
  std::vector<std::string> troubles;
  if (health_[number].silent) troubles.push_back(json_string("silent"));
  for (std::size_t kind = 0; kind < kFaultKinds; ++kind) {
    if (health_[number].faults[kind] > 0) troubles.push_back(json_string(names(FaultKind{})[kind]));
  }
  write(Topic::health, number, time, fmt::format("[{}]", fmt::join(troubles, ",")));
}

void HistoryWriter::write_cab(Seconds time, const TrainStatus& status) {
  Course& course = courses_[status.train];
  const Metres odometer = course.odometer_at(time, status.speed);
  CabView cab{status.go, status.warning, status.emergency_brake, odometer + status.to_go, status.ahead};
  if (cab.permitted == Envelope{}) cab.permitted.ceiling = status.permitted;
  for (SpeedTarget& target : cab.permitted.targets) target.odometer += odometer;
  if (course.cab && still_holds(*course.cab, cab, odometer)) return;
  write(Topic::cab, index(status.train), time, cab_fields(cab));
  course.cab = std::move(cab);
}

// Without a world, points and barriers are as their box reads them.
void HistoryWriter::follow(Seconds time, const BoxStatus& status) {
  set_silent(time, status.box, false);
  const Box& box = scenario_[status.box];
  if (box.mechanism() == Mechanism::point)
    write_point(time, {status.box, status.reading ? status.reading->point : std::nullopt});
  if (box.mechanism() == Mechanism::barriers && status.reading)
    on_event(time, RoadChanged{status.box, status.reading->road});
  if (!status.commissioned) return;
  for (Track track{}; track < box.tracks(); ++track) {
    if (scenario_.network.end_boxes(box.segment_of(track)).front() != status.box) continue;
    on_event(time, DirectionChanged{box.segment_of(track), status.rules[track].direction});
  }
}

// Without a world, a train is where it reckons that it is. One that does not know stays where it was.
void HistoryWriter::follow(Seconds time, const TrainStatus& status) {
  set_silent(time, status.train, false);
  if (!status.commissioned && !status.retired) return;

  TrainMoved moved{
      .train = status.train, .head = status.head, .heading = status.heading, .speed = status.speed};
  if (!status.retired && holds_own_segment(scenario_, status)) moved.segments = {status.segment};
  Course& course = courses_[status.train];
  const bool changed = moved.segments != course.last.segments || moved.heading != course.last.heading ||
                       (moved.speed == 0) != (course.last.speed == 0);
  if (!changed && (moved.speed == 0 || time - course.time < kFollowPeriod)) return;

  // The page glides from each move to the next. Repeating the last one keeps the train there until now.
  const bool sets_off = course.last.speed == 0 && moved.speed > 0;
  const bool went_unheard = course.last.speed > 0 && time - course.time > kLongestGlide;
  if (sets_off || went_unheard) {
    course.time = time;
    if (!course.last.segments.empty())
      write(Topic::move, index(status.train), time, move_fields(course.last, course.odometer));
  }
  write_move(time, moved);
}

}  // namespace railmesh::web
