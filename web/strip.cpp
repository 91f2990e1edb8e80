#include "web/strip.hpp"

#include <cmath>
#include <map>
#include <queue>

#include "web/chains.hpp"
#include "web/untangle.hpp"

namespace railmesh::web {
namespace {

constexpr Pixels kTurnout = 22;  // for a branch to reach the next lane
constexpr Pixels kBoxMargin = 10;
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
  const bool is_branch = network[box].kind == BoxKind::point && contains(network[box].branches(), segment);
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

// Gives each chain the free lane that is nearest to those that it hangs from. Short chains choose first,
// so that loops lie close to their line and branches pass outside them.
class LaneChooser {
 public:
  LaneChooser(const Chains& chains, const Table<BoxId, Pixels>& x)
      : chains_(chains), x_(x), lanes_(chains.all.size()) {}

  Table<ChainId, Lane> choose() && {
    Table<ChainId, std::vector<ChainId>> children(chains_.all.size());
    Table<ChainId, int> waits_for(chains_.all.size());
    std::priority_queue<std::pair<Pixels, ChainId>, std::vector<std::pair<Pixels, ChainId>>, std::greater<>>
        ready;
    for (const ChainId id : chains_.all.ids()) {
      for (const auto parent : {chains_.all[id].leaves, chains_.all[id].joins}) {
        if (parent) children[*parent].push_back(id);
        if (parent) ++waits_for[id];
      }
      if (waits_for[id] == 0) ready.emplace(index(id) == 0 ? 0 : span_of(id).width(), id);
    }
    while (!ready.empty()) {
      const ChainId id = ready.top().second;
      ready.pop();
      place(id);
      for (const ChainId child : children[id]) {
        if (--waits_for[child] == 0) ready.emplace(span_of(child).width(), child);
      }
    }
    return std::move(lanes_);
  }

 private:
  [[nodiscard]] Span span_of(ChainId id) const {
    return {x_[chains_.all[id].a_box], x_[chains_.all[id].b_box]};
  }

  [[nodiscard]] bool is_free(Lane lane, Span span) const {
    const auto found = used_.find(lane);
    return found == used_.end() ||
           std::ranges::none_of(found->second, [&](Span other) { return other.overlaps(span); });
  }

  // Of the turnout from a parent's lane at `x`: its length, and more for each track that it cuts.
  [[nodiscard]] double cost_of_turnout(Lane parent, Lane lane, Pixels x) const {
    double cost = std::abs(lane - parent) + (lane < parent ? 1.5 : 0);
    for (Lane between = std::min(lane, parent) + 1; between < std::max(lane, parent); ++between) {
      if (!is_free(between, Span::around(x, 2 * kTurnout))) cost += 4;
    }
    return cost;
  }

  [[nodiscard]] double cost_of(ChainId id, Lane lane) const {
    const Chain& chain = chains_.all[id];
    if (!chain.leaves && !chain.joins) return lane < 0 ? kInfinity : lane;
    return (chain.leaves ? cost_of_turnout(lanes_[*chain.leaves], lane, span_of(id).from) : 0) +
           (chain.joins ? cost_of_turnout(lanes_[*chain.joins], lane, span_of(id).to) : 0);
  }

  void place(ChainId id) {
    const Chain& chain = chains_.all[id];
    if (chain.segments.size() == 1 && chain.leaves && chain.joins &&
        lanes_[*chain.leaves] != lanes_[*chain.joins] && make_room_for_crossover(id)) {
      return;
    }
    const Span room{span_of(id).from - kBoxMargin, span_of(id).to + kBoxMargin};
    const Lane lowest = used_.empty() ? 0 : used_.begin()->first - 1;
    const Lane highest = used_.empty() ? 0 : used_.rbegin()->first + 1;
    std::pair best(kInfinity, highest);
    for (Lane lane = lowest; lane <= highest; ++lane) {
      if (is_free(lane, room)) best = std::min(best, {cost_of(id, lane), lane});
    }
    lanes_[id] = best.second;
    used_[best.second].push_back(span_of(id));
  }

  // A link between two tracks belongs between them, so it gets a new lane there if none is free.
  bool make_room_for_crossover(ChainId id) {
    const Chain& chain = chains_.all[id];
    const Lane upper = std::min(lanes_[*chain.leaves], lanes_[*chain.joins]);
    const Lane lower = std::max(lanes_[*chain.leaves], lanes_[*chain.joins]);
    for (Lane lane = upper + 1; lane < lower; ++lane) {
      if (is_free(lane, span_of(id))) return false;
    }
    std::map<Lane, std::vector<Span>> moved;
    for (auto& [lane, spans] : used_) moved[lane > upper ? lane + 1 : lane] = std::move(spans);
    used_ = std::move(moved);
    for (Lane& lane : lanes_) lane += lane > upper ? 1 : 0;
    lanes_[id] = upper + 1;
    used_[upper + 1].push_back(span_of(id));
    return true;
  }

  const Chains& chains_;
  const Table<BoxId, Pixels>& x_;
  Table<ChainId, Lane> lanes_;
  std::map<Lane, std::vector<Span>> used_;
};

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
  const Table<ChainId, Lane> lanes = untangled(chains, x, LaneChooser(chains, x).choose());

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
  for (Track track = 0; track < static_cast<Track>(network[box].tracks()); ++track) {
    name = without_station(name, network[network[box].segment_of(track)].station);
  }
  return shortened(name);
}

Heading facing(const Network& network, const Signal& signal) {
  return network[signal.from].b_box == network[signal.to].a_box ? Heading::ab : Heading::ba;
}

}  // namespace railmesh::web
