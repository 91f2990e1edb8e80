#include "web/diagram/labels.hpp"

#include <cmath>

namespace railmesh::web {
namespace {

constexpr Pixels kTrackRoom = 12;  // to each side of a track, for trains and level crossings
constexpr Pixels kLanePitch = 28;
constexpr Pixels kLabelGap = 4;
constexpr Pixels kLamp = 22;  // a signal's, with its post

// Labels keep out of a loop: they go on the side that has no track next to theirs.
class Sides {
 public:
  explicit Sides(const Strip& strip) {
    for (const StripSegment& segment : strip.segments) {
      tracks_[segment.lane].push_back({segment.knots.front().spot.x, segment.knots.back().spot.x});
    }
  }

  [[nodiscard]] bool below(Spot spot, bool by_choice) const {
    const bool track_above = has_track({spot.x, spot.lane - 1});
    return track_above == has_track({spot.x, spot.lane + 1}) ? by_choice : track_above;
  }

 private:
  [[nodiscard]] bool has_track(Spot spot) const {
    const auto lane = tracks_.find(spot.lane);
    return lane != tracks_.end() && std::ranges::any_of(lane->second, [&](Span span) {
             return span.overlaps(Span::around(spot.x, 2));
           });
  }

  std::map<Lane, std::vector<Span>> tracks_;
};

void label_box(const Network& network, const Strip& strip, const Sides& sides, BoxId id,
               std::vector<Label>& labels) {
  const Box& box = network[id];
  if (box.tracks() == 1 &&
      (box.shape() == Shape::dead_end || !network[box.segment_of(Track{})].station.empty()))
    return;
  const Spot spot = std::ranges::max(strip.boxes[id], {}, &Spot::lane);
  bool below = sides.below(spot, true);
  if (box.shape() == Shape::fork) {
    below = std::ranges::any_of(box.branches(),
                                [&](SegmentId way) { return strip.segments[way].lane < spot.lane; });
  }
  labels.push_back({LabelKind::box, caption(network, id), spot, below});
}

// One name over each group of a station's tracks that lie together.
void label_stations(const Network& network, const Strip& strip, std::vector<Label>& labels) {
  std::map<std::string_view, std::vector<const StripSegment*>> stations;
  for (const SegmentId id : network.segments.ids()) {
    if (!network[id].station.empty()) stations[network[id].station].push_back(&strip.segments[id]);
  }
  for (auto& [name, tracks] : stations) {
    std::ranges::stable_sort(tracks, {}, [](const StripSegment* track) { return track->flat.from; });
    for (auto track = tracks.begin(); track != tracks.end();) {
      const StripSegment* top = *track;
      for (Pixels end = top->flat.to; track != tracks.end() && (*track)->flat.from < end + 60; ++track) {
        end = std::max(end, (*track)->flat.to);
        if ((*track)->lane < top->lane) top = *track;
      }
      labels.push_back({LabelKind::station, shortened(name), {top->flat.middle(), top->lane}});
    }
  }
}

// A signal stands to the left of the trains that it faces.
Label label_signal(const Network& network, const Strip& strip, const Signal& signal) {
  const StripSegment& track = strip.segments[signal.from];
  const bool faces_ba = facing(network, signal) == Heading::ba;
  const Pixels x = faces_ba ? track.flat.from + kLamp : track.flat.to - kLamp;
  return {LabelKind::signal, shortened(signal.name), {x, track.lane}, faces_ba};
}

Spot spot_of(const Strip& strip, const Callout& callout) {
  if (const auto* box = std::get_if<BoxId>(&callout.place)) return strip.boxes[*box].front();
  const StripSegment& segment = strip.segments[std::get<SegmentId>(callout.place)];
  return {segment.clear, segment.lane};
}

Point size_of(const Label& label) {
  switch (label.kind) {
    case LabelKind::signal: return {text_width(label.text, kNameFont) + kLamp, 13};
    case LabelKind::box:
    case LabelKind::segment: return {text_width(label.text, kNameFont), 13};
    case LabelKind::halt: return {text_width(label.text, kHaltFont), 14};
    case LabelKind::station: return {text_width(label.text, kStationFont), 18};
    case LabelKind::callout: return {text_width(label.text, kChartFont) + 12, 20};
  }
  fail("every label has a size");
}

// Its `down` is from its track until the lanes have their places.
class LabelPlacer {
 public:
  LabelPlacer(const RowContent& content, Pixels width) : content_(content), width_(width) {}

  void place(Label& label, Pixels x) {
    const Point size = size_of(label);
    if (label.kind == LabelKind::signal) x += (label.below ? 1 : -1) * (size.x / 2 - kLamp);
    const bool may_turn = label.kind == LabelKind::segment || label.kind == LabelKind::box;
    const Pixels slack = label.kind == LabelKind::signal ? 0 : label.kind == LabelKind::box ? 12 : 24;

    Label best = label;
    double least = kInfinity;
    for (const bool turned : {false, true}) {
      for (const double shift : {0.0, -0.5, 0.5, -1.0, 1.0}) {
        if (turned && !may_turn) continue;
        const Label tried = stacked(label, label.below != turned, x + shift * slack, size);
        const double cost = std::abs(shift) * 5 + (turned ? 8 : 0) + (cuts_turnout(tried) ? 100 : 0) +
                            (label.kind == LabelKind::station ? 0.2 : 1) * std::abs(tried.down.middle());
        if (cost < least) best = tried;
        least = std::min(least, cost);
      }
    }
    label = best;
    placed_.push_back(&label);
  }

 private:
  // As near to the track as the earlier labels let it lie.
  [[nodiscard]] Label stacked(Label label, bool below, Pixels x, Point size) const {
    label.below = below;
    label.across = Span::around(std::max(size.x / 2, std::min(x, width_ - size.x / 2)), size.x);
    Pixels near = kTrackRoom + (label.kind == LabelKind::station ? 12 : 0);
    for (const Label* other : placed_) {
      if (other->spot.lane == label.spot.lane && other->below == below &&
          other->across.overlaps({label.across.from - kLabelGap, label.across.to + kLabelGap})) {
        near = std::max(near, below ? other->down.to : -other->down.from);
      }
    }
    label.down = below ? Span{near, near + size.y} : Span{-near - size.y, -near};
    return label;
  }

  [[nodiscard]] bool cuts_turnout(const Label& label) const {
    const Lane upper = label.below ? label.spot.lane : label.spot.lane - 1;
    return std::ranges::any_of(content_.turnouts, [&](const RowContent::Turnout& turnout) {
      return turnout.upper <= upper && upper < turnout.lower && turnout.across.overlaps(label.across);
    });
  }

  const RowContent& content_;
  Pixels width_;
  std::vector<const Label*> placed_;
};

struct Area {
  Span across;
  Span down;
};

std::vector<Area> areas_of(const RowContent& content, Lane lane) {
  std::vector<Area> areas;
  for (const Span track : content.tracks.at(lane)) areas.push_back({track, {-kTrackRoom, kTrackRoom}});
  for (const Label* label : content.labels) {
    if (label->spot.lane == lane) areas.push_back({label->across, label->down});
  }
  return areas;
}

}  // namespace

std::vector<Label> labels_for(const Scenario& scenario, const Strip& strip,
                              std::span<const Callout> callouts) {
  const Network& network = scenario.network;
  const Sides sides(strip);
  std::vector<Label> labels;
  for (const BoxId id : network.boxes.ids()) label_box(network, strip, sides, id, labels);
  for (const SegmentId id : network.segments.ids()) {
    const StripSegment& laid = strip.segments[id];
    const Spot clear{laid.clear, laid.lane};
    labels.push_back({LabelKind::segment, caption(network, id), clear, sides.below(clear, laid.hangs())});
    for (std::size_t halt = 0; halt < laid.halts.size(); ++halt) {
      labels.push_back(
          {LabelKind::halt, shortened(network[id].halts[halt].name), {laid.halts[halt], laid.lane}});
    }
  }
  label_stations(network, strip, labels);
  if (scenario.interlocking) {
    for (const Signal& signal : scenario.interlocking->signals)
      labels.push_back(label_signal(network, strip, signal));
  }
  for (const Callout& callout : callouts) {
    const Spot spot = spot_of(strip, callout);
    labels.push_back({LabelKind::callout, shortened(callout.text, 32), spot, sides.below(spot, true)});
  }
  std::ranges::stable_sort(labels, {}, &Label::kind);
  return labels;
}

Pixels letter_row(const RowContent& content, Pixels width, Pixels top, Row& row) {
  LabelPlacer placer(content, width);
  for (Label* label : content.labels) placer.place(*label, row.x(label->spot.x));

  std::vector<Area> above;
  Pixels y = top + kTrackRoom - kLanePitch;
  Pixels bottom = top;
  for (const Lane lane : std::views::keys(content.tracks)) {
    const std::vector<Area> areas = areas_of(content, lane);
    y += kLanePitch;
    for (const Area& area : areas) {
      y = std::max(y, top - area.down.from);
      for (const Area& other : above) {
        if (other.across.overlaps(area.across)) y = std::max(y, other.down.to + kLabelGap - area.down.from);
      }
    }
    row.y[lane] = y;
    for (const Area& area : areas) {
      above.push_back({area.across, {y + area.down.from, y + area.down.to}});
      bottom = std::max(bottom, y + area.down.to);
    }
  }
  for (Label* label : content.labels) {
    const Pixels track = row.y.at(label->spot.lane);
    label->down = {track + label->down.from, track + label->down.to};
  }
  return bottom;
}

}  // namespace railmesh::web
