#include "web/diagram/strip.hpp"

#include <cmath>

#include "web/diagram/chains.hpp"
#include "web/diagram/lanes.hpp"
#include "web/diagram/untangle.hpp"

namespace railmesh::web {
namespace {

constexpr Pixels kShortestFlat = 62;
constexpr Pixels kLongestPlainFlat = 140;
constexpr Pixels kSignalSymbol = 26;

std::string without_station(const std::string& name, std::string station) {
  std::erase(station, ' ');
  const std::size_t dot = name.rfind('.');
  if (station.empty() || dot == std::string::npos || dot + 1 == name.size()) return name;
  std::string prefix = name.substr(0, dot);
  std::erase(prefix, ' ');
  return prefix == station ? name.substr(dot + 1) : name;
}

// A halt or a road.
struct Feature {
  Metres at = 0;
  Pixels width = 0;
  std::optional<Road> road;
  std::size_t halt = 0;
  Pixels x = 0;
};

std::vector<Feature> features_of(const Network& network, const Segment& segment) {
  std::vector<Feature> features;
  for (const Road& road : segment.roads) {
    const Pixels width = std::max(20.0, text_width(caption(network, road.box), kNameFont) + 6);
    features.push_back({.at = road.at, .width = width, .road = road});
  }
  for (std::size_t halt = 0; halt < segment.halts.size(); ++halt) {
    const Pixels width = std::max(28.0, 0.6 * text_width(shortened(segment.halts[halt].name), kHaltFont));
    features.push_back({.at = segment.halts[halt].at, .width = width, .halt = halt});
  }
  std::ranges::stable_sort(features, {}, &Feature::at);
  return features;
}

// Puts each as near to its true place as its neighbours allow.
void spread(std::vector<Feature>& features, Span flat, Metres length) {
  Pixels edge = flat.from;
  for (Feature& feature : features) {
    feature.x = std::max(flat.from + flat.width() * feature.at / length, edge + feature.width / 2);
    edge = feature.x + feature.width / 2;
  }
  edge = flat.to;
  for (Feature& feature : std::views::reverse(features)) {
    feature.x = std::min(feature.x, edge - feature.width / 2);
    edge = feature.x - feature.width / 2;
  }
}

Pixels clearest_place(const std::vector<Feature>& features, Span flat) {
  Span widest{flat.from, flat.from};
  Pixels edge = flat.from;
  for (const Feature& feature : features) {
    if (feature.x - edge > widest.width()) widest = {edge, feature.x};
    edge = feature.x;
  }
  return flat.to - edge > widest.width() ? Span{edge, flat.to}.middle() : widest.middle();
}

Pixels lead(const Network& network, BoxId box, SegmentId segment) {
  const bool is_branch = network[box].shape() == Shape::fork && contains(network[box].branches(), segment);
  return is_branch ? kTurnout : kBoxMargin;
}

Pixels width_needed(const Network& network, SegmentId id) {
  const Segment& segment = network[id];
  Pixels crowd = 36;
  for (const Feature& feature : features_of(network, segment)) crowd += feature.width;
  const Pixels leads = lead(network, segment.a_box, id) + lead(network, segment.b_box, id);
  const Pixels flat = std::max({kShortestFlat, std::min(kLongestPlainFlat, 1.1 * std::sqrt(segment.length)),
                                crowd, text_width(caption(network, id), kNameFont) + 12});
  return std::max(leads + flat, text_width(shortened(segment.station), kStationFont));
}

Table<BoxId, Pixels> place_boxes(const Scenario& scenario) {
  const Network& network = scenario.network;
  Table<SegmentId, Pixels> widths;
  for (const SegmentId id : network.segments.ids()) widths.push_back(width_needed(network, id));
  if (scenario.interlocking) {
    for (const Signal& signal : scenario.interlocking->signals) {
      widths[signal.from] += kSignalSymbol + text_width(shortened(signal.name), kNameFont);
    }
  }

  Table<BoxId, Pixels> x(network.boxes.size());
  for (const SegmentId id : in_running_order(network, Heading::ab)) {
    x[network[id].b_box] = std::max(x[network[id].b_box], x[network[id].a_box] + widths[id]);
  }
  // Draw each box up to those beyond it, or a siding that trails in would reach back to the left edge.
  for (const SegmentId id : in_running_order(network, Heading::ba)) {
    Pixels latest = kInfinity;
    for (const SegmentId next : network[network[id].a_box].b) {
      latest = std::min(latest, x[network[next].b_box] - widths[next]);
    }
    x[network[id].a_box] = latest;
  }
  return x;
}

void lay_segment(const Network& network, SegmentId id, Lane lane, Strip& strip) {
  const Segment& segment = network[id];
  const Spot a = strip.boxes[segment.a_box].front();
  const Spot b = strip.boxes[segment.b_box].front();
  StripSegment& laid = strip.segments[id];
  laid.lane = lane;
  laid.flat = {a.x + lead(network, segment.a_box, id), b.x - lead(network, segment.b_box, id)};

  std::vector<Feature> features = features_of(network, segment);
  spread(features, laid.flat, segment.length);
  laid.clear = clearest_place(features, laid.flat);
  laid.halts.resize(segment.halts.size());

  const Metres first = features.empty() ? segment.length : features.front().at;
  const Metres last = features.empty() ? 0 : features.back().at;
  const Metres per_pixel = segment.length / (b.x - a.x);
  laid.knots = {{0, a}, {std::min(first / 2, (laid.flat.from - a.x) * per_pixel), {laid.flat.from, lane}}};
  for (const Feature& feature : features) {
    laid.knots.push_back({feature.at, {feature.x, lane}});
    if (feature.road) {
      strip.boxes[feature.road->box][feature.road->way] = {feature.x, lane};
    } else {
      laid.halts[feature.halt] = feature.x;
    }
  }
  const Metres tail = std::min((segment.length - last) / 2, (b.x - laid.flat.to) * per_pixel);
  laid.knots.push_back({segment.length - tail, {laid.flat.to, lane}});
  laid.knots.push_back({segment.length, b});
}

}  // namespace

Strip lay_strip(const Scenario& scenario) {
  const Network& network = scenario.network;
  const Chains chains = find_chains(network);
  const Table<BoxId, Pixels> x = place_boxes(scenario);
  const Table<ChainId, Lane> lanes = untangled(chains, x, choose_lanes(chains, x));

  Strip strip;
  for (const BoxId id : network.boxes.ids()) {
    const auto chain = chains.through[id];
    strip.boxes.push_back(chain ? std::vector<Spot>{{x[id], lanes[*chain]}}
                                : std::vector<Spot>(network[id].ways()));
    strip.width = std::max(strip.width, x[id]);
  }
  strip.segments.resize(network.segments.size());
  for (const SegmentId id : network.segments.ids()) lay_segment(network, id, lanes[chains.of[id]], strip);
  return strip;
}

std::string caption(const Network& network, SegmentId segment) {
  return shortened(without_station(network[segment].name, network[segment].station));
}

std::string caption(const Network& network, BoxId box) {
  std::string name = network[box].name;
  for (Track track{}; track < network[box].tracks(); ++track) {
    name = without_station(name, network[network[box].segment_of(track)].station);
  }
  return shortened(name);
}

Heading facing(const Network& network, const Signal& signal) {
  return network[signal.from].b_box == network[signal.to].a_box ? Heading::ab : Heading::ba;
}

}  // namespace railmesh::web
