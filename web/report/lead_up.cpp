#include "web/report/lead_up.hpp"

#include <fmt/format.h>

namespace railmesh::web {
namespace {

constexpr std::size_t kRemembered = 200;
constexpr std::size_t kChartMessages = 36;  // shared out among the trains
constexpr std::size_t kChartTrains = 4;
constexpr std::size_t kChartFaults = 8;

bool says_the_same(const Request& one, const Request& other) {
  return one.version == other.version;
}

bool says_the_same(const Reply& one, const Reply& other) {
  return one.version == other.version && one.held == other.held &&
         one.confirmed.has_value() == other.confirmed.has_value();
}

template <typename Entries, typename Message>
bool repeats(const Entries& entries, const Message& message) {
  for (const auto& entry : std::views::reverse(entries)) {
    const auto* earlier = std::get_if<Message>(&entry.happening);
    if (earlier && earlier->box == message.box) return says_the_same(*earlier, message);
  }
  return false;
}

BoxId box_of(const LeadUp::Happening& message) {
  const auto* request = std::get_if<Request>(&message);
  return request ? request->box : std::get<Reply>(message).box;
}

// Those that the finding names, and those that keep its segments.
std::vector<BoxId> boxes_about(const Scenario& scenario, const Finding& finding) {
  std::vector<BoxId> boxes = finding.boxes;
  for (const SegmentId segment : finding.segments) {
    std::ranges::copy(scenario.network.end_boxes(segment), std::back_inserter(boxes));
  }
  return boxes;
}

}  // namespace

void LeadUp::add(Seconds time, const Request& request) {
  if (!repeats(conversations_[request.train], request)) keep(conversations_[request.train], time, request);
}

void LeadUp::add(Seconds time, const Reply& reply) {
  if (!repeats(conversations_[reply.train], reply)) keep(conversations_[reply.train], time, reply);
}

void LeadUp::add(Seconds time, const FaultChanged& fault) {
  keep(faults_, time, fault);
}

void LeadUp::keep(std::deque<Entry>& entries, Seconds time, const Happening& happening) {
  if (entries.size() == kRemembered) entries.pop_front();
  entries.push_back({count_++, time, happening});
}

// The trains that the finding names. To a lone one, or none, it adds those that were last heard at the place.
std::vector<TrainId> LeadUp::cast_of(const Finding& finding, const std::vector<BoxId>& boxes) const {
  std::vector<std::pair<std::uint64_t, TrainId>> bystanders;
  for (const TrainId train : scenario_.trains.ids()) {
    const auto latest_first = std::views::reverse(conversations_[train]);
    const auto heard = std::ranges::find_if(
        latest_first, [&](const Entry& entry) { return contains(boxes, box_of(entry.happening)); });
    if (heard != latest_first.end() && !contains(finding.trains, train))
      bystanders.emplace_back(heard->number, train);
  }
  std::ranges::sort(bystanders, std::greater{});

  std::vector<TrainId> cast = finding.trains;
  for (const auto& [number, train] : bystanders) {
    if (cast.size() < 2) cast.push_back(train);
  }
  cast.resize(std::min(cast.size(), kChartTrains));
  return cast;
}

std::vector<Exchange> LeadUp::exchanges(Seconds time, const Finding& finding) const {
  const std::vector<BoxId> boxes = boxes_about(scenario_, finding);
  const auto at_the_place = [&](const Entry& entry) { return contains(boxes, box_of(entry.happening)); };
  const std::vector<TrainId> trains = cast_of(finding, boxes);

  std::vector<const Entry*> chosen;
  std::vector<NodeId> nodes(boxes.begin(), boxes.end());
  for (const TrainId train : trains) {
    nodes.emplace_back(train);
    // A train that never spoke to the boxes there, as a runaway has not, shows its last words elsewhere.
    const bool spoke_there = std::ranges::any_of(conversations_[train], at_the_place);
    std::size_t room = kChartMessages / trains.size() / (spoke_there ? 1 : 2);
    for (const Entry& entry : std::views::reverse(conversations_[train])) {
      if (room == 0 || (spoke_there && !at_the_place(entry))) continue;
      --room;
      chosen.push_back(&entry);
      nodes.emplace_back(box_of(entry.happening));
    }
  }
  std::size_t room = kChartFaults;
  for (const Entry& entry : std::views::reverse(faults_)) {
    if (room == 0 || !contains(nodes, std::get<FaultChanged>(entry.happening).target)) continue;
    --room;
    chosen.push_back(&entry);
  }

  std::ranges::sort(chosen, {}, &Entry::number);
  std::vector<Exchange> lines;
  lines.reserve(chosen.size() + 1);
  for (const Entry* entry : chosen) lines.push_back(exchange_of(*entry));
  lines.push_back({.kind = Exchange::Kind::harm, .text = finding.rule + ": " + finding.text, .time = time});
  return lines;
}

Exchange LeadUp::exchange_of(const Entry& entry) const {
  const auto message = [&](NodeId from, NodeId to, std::string text) {
    return Exchange{Exchange::Kind::message, scenario_.name_of(from), scenario_.name_of(to), std::move(text),
                    entry.time};
  };
  return std::visit(
      Overloaded{
          [&](const Request& request) {
            return message(request.train, request.box, describe(scenario_, request));
          },
          [&](const Reply& reply) { return message(reply.box, reply.train, describe(scenario_, reply)); },
          [&](const FaultChanged& fault) {
            return Exchange{Exchange::Kind::note, scenario_.name_of(fault.target), "",
                            fmt::format("{} {}", name_of(fault.kind), fault.active ? "begins" : "ends"),
                            entry.time};
          }},
      entry.happening);
}

}  // namespace railmesh::web
