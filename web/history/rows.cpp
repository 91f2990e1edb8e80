#include "web/history/rows.hpp"

#include <fmt/format.h>

#include <cmath>

namespace railmesh::web {
namespace {

// JSON has no infinity, and no reading that a page shows comes near this.
constexpr double kVast = 1e12;

// Whole numbers of tenths or hundredths divide to the shortest digits.
double rounded(double value, double per_unit) {
  return std::isnan(value) ? 0 : std::round(std::clamp(value, -kVast, kVast) * per_unit) / per_unit;
}

template <typename Id>
long long or_none(std::optional<Id> id) {
  return id ? static_cast<long long>(*id) : -1;
}

// A JSON array of what `write` makes of each item. It leaves out those for which that is empty.
template <typename Range, typename Write>
std::string array_of(const Range& items, Write write) {
  std::string written = "[";
  for (const auto& item : items) {
    const std::string value = write(item);
    if (!value.empty() && written.size() > 1) written += ',';
    written += value;
  }
  return written + ']';
}

template <typename Id>
std::string id_array(const std::vector<Id>& ids) {
  return array_of(ids, [](Id id) { return fmt::to_string(index(id)); });
}

auto tracks_of(const Box& box) {
  return std::views::iota(Track{0}, static_cast<Track>(box.tracks()));
}

template <typename Holds>
std::optional<TrainId> holder(const BoxStatus& status, Holds holds) {
  const auto found = std::ranges::find_if(status.records, holds, &Record::held);
  return found == status.records.end() ? std::nullopt : std::optional(found->train);
}

std::string track_fields(const BoxStatus& status, Track track) {
  const TrackRule& rule = status.rules[track];
  const auto train =
      holder(status, [&](const Claims& held) { return held.reserved[track] != Direction::none; });
  return fmt::format("[{},{},{:d},{}]", or_none(train), index(rule.direction), rule.blocked,
                     rounded(rule.limit.value_or(0), 100));
}

// What a train has at the box besides its reservations and its lock, in words.
std::string remark(const Scenario& scenario, BoxId box, const Record& record) {
  if (record.disputed()) return "has given up its lock, but the sensor does not bear that out";
  if (!covers(record.held, record.wants.claims))
    return "asks for " + describe(scenario, box, record.wants.claims);
  if (record.held.flank) return "holds a " + describe(scenario, box, {.flank = record.held.flank});
  return "";
}

// What a train is doing. One that still runs may already know what will stop it.
std::string activity(const Scenario& scenario, const TrainStatus& status) {
  using enum WaitReason;
  if (status.retired) return "is out of service";
  std::string why = describe(scenario, status.wait);
  if (!status.go) return status.wait.reason == none ? "has no permission to go" : why;
  const bool waits_on_box =
      contains(std::array{reservation, lock, confirmation, no_answer}, status.wait.reason);
  return waits_on_box ? "runs, and " + why : "runs";
}

}  // namespace

std::string json_string(std::string_view text) {
  std::string written = "\"";
  for (const char letter : text) {
    if (static_cast<unsigned char>(letter) < ' ' || letter == '"' || letter == '\\' || letter == '<') {
      written += fmt::format("\\u{:04x}", static_cast<int>(letter));
    } else {
      written += letter;
    }
  }
  return written + '"';
}

std::string move_fields(const TrainMoved& moved, Metres odometer) {
  return fmt::format("{},{},{},{},{}", id_array(moved.segments), rounded(moved.head, 1), index(moved.heading),
                     rounded(moved.speed, 100), rounded(odometer, 10));
}

std::string cab_fields(const CabView& cab) {
  const std::string targets = array_of(cab.permitted.targets, [](const SpeedTarget& target) {
    return fmt::format("[{},{},{}]", rounded(target.odometer, 10), rounded(target.speed, 100),
                       rounded(target.deceleration, 1000));
  });
  return fmt::format("{:d},{:d},{:d},{},{},{}", cab.go, cab.warning, cab.emergency_brake,
                     rounded(cab.stop_at, 1), rounded(cab.permitted.ceiling, 100), targets);
}

std::string box_fields(const Scenario& scenario, const BoxStatus& status) {
  const BoxReading reading = status.reading.value_or(BoxReading{});
  const std::string tracks =
      array_of(tracks_of(scenario[status.box]), [&](Track track) { return track_fields(status, track); });
  const std::string remarks = array_of(status.records, [&](const Record& record) {
    const std::string text = remark(scenario, status.box, record);
    return text.empty() ? text : fmt::format("[{},{}]", index(record.train), json_string(text));
  });
  const auto locked_by = holder(status, [](const Claims& held) { return held.locked_way().has_value(); });
  const long long action = status.action ? status.action->track : -1;
  const int sensor = !status.reading ? -1 : std::ranges::any_of(reading.sensors, &Sensor::occupied) ? 1 : 0;
  return fmt::format("{},{},{},{},{},{},{},{}", status.alarms.to_ulong(), or_none(reading.point),
                     or_none(locked_by), sensor, action, index(status.mode), tracks, remarks);
}

std::string train_fields(const Scenario& scenario, const TrainStatus& status) {
  std::vector<std::pair<SegmentId, BoxId>> reservations;
  std::vector<BoxId> locks;
  for (const Link& link : status.links) {
    for (const Track track : tracks_of(scenario[link.box])) {
      if (link.held.reserved[track] == Direction::none) continue;
      reservations.emplace_back(scenario[link.box].segment_of(track), link.box);
    }
    if (link.held.locked_way()) locks.push_back(link.box);
  }
  const std::string reserved = array_of(reservations, [](const auto& pair) {
    return fmt::format("[{},{}]", index(pair.first), index(pair.second));
  });
  return fmt::format("{},{},{},{},{},{},{}", status.alarms.to_ulong(), status.calls,
                     json_string(activity(scenario, status)), or_none(status.wait.train),
                     or_none(status.wait.box), reserved, id_array(locks));
}

std::string finding_fields(std::string_view kind, const Finding& finding) {
  return fmt::format("{},{},{},{},{},{}", json_string(kind), json_string(finding.rule),
                     json_string(finding.text), id_array(finding.trains), id_array(finding.segments),
                     id_array(finding.boxes));
}

std::string row(std::string_view topic, std::size_t id, Seconds time, std::string_view fields) {
  return fmt::format(R"(["{}",{},{},{}])", topic, id, std::floor(time * 100) / 100, fields);
}

std::size_t node_number(const Scenario& scenario, NodeId node) {
  const std::size_t first = std::holds_alternative<TrainId>(node) ? scenario.network.boxes.size() : 0;
  return first + std::visit([](auto id) { return index(id); }, node);
}

}  // namespace railmesh::web
