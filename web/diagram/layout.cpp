#include "web/diagram/layout.hpp"

#include <cmath>

#include "web/diagram/labels.hpp"

namespace railmesh::web {
namespace {

constexpr Pixels kSideMargin = 20;
constexpr Pixels kRowGap = 14;
constexpr double kMostStretch = 1.9;

// How much harm a cut would do, at each whole pixel of the strip.
std::vector<double> cut_costs(const Network& network, const Strip& strip) {
  std::vector<double> costs(static_cast<std::size_t>(strip.width) + 1);
  const auto charge = [&](Span span, double cost) {
    const auto end = static_cast<std::size_t>(std::min(span.to, strip.width));
    for (auto x = static_cast<std::size_t>(std::max(0.0, span.from)); x <= end; ++x) costs[x] += cost;
  };
  for (const SegmentId id : network.segments.ids()) {
    const StripSegment& segment = strip.segments[id];
    charge(segment.flat, network[id].station.empty() ? 40 : 400);
    charge({segment.knots.front().spot.x, segment.flat.from + 8}, 2000);
    charge({segment.flat.to - 8, segment.knots.back().spot.x}, 2000);
    for (const Knot& knot : segment.knots) charge(Span::around(knot.spot.x, 28), 300);
    charge(Span::around(segment.clear, 40), 100);
  }
  return costs;
}

// Rows of about equal length, cut on the open line where that can be done.
std::vector<Row> cut_rows(const Network& network, const Strip& strip, Pixels width) {
  const Pixels room = width - 2 * kSideMargin;
  const std::vector<double> costs = cut_costs(network, strip);
  std::vector<Row> rows;
  Pixels start = 0;
  while (strip.width - start > room) {
    const Pixels rest = strip.width - start;
    const Pixels fair = start + rest / std::ceil(rest / (0.95 * room));
    std::pair best(kInfinity, 0.0);
    for (auto x = static_cast<std::size_t>(start + room / 3); x <= static_cast<std::size_t>(start + room);
         ++x) {
      const Pixels cut = static_cast<Pixels>(x) + 0.25;  // never exactly at a box
      best = std::min(best, {costs[x] + std::abs(cut - fair), cut});
    }
    rows.push_back({.strip = {start, best.second}});
    start = best.second;
  }
  rows.push_back({.strip = {start, strip.width}});
  for (Row& row : rows) {
    row.stretch = std::min(kMostStretch, room / std::max(1.0, row.strip.width()));
    row.left = rows.size() == 1 ? (width - row.strip.width() * row.stretch) / 2 : kSideMargin;
  }
  return rows;
}

// Calls `visit(row, from, to)` for each straight stretch of a segment in each row that it touches.
template <typename Visit>
void for_each_stretch(const Layout& layout, const StripSegment& segment, Visit visit) {
  for (std::size_t knot = 1; knot < segment.knots.size(); ++knot) {
    const Knot& from = segment.knots[knot - 1];
    const Knot& to = segment.knots[knot];
    for (std::size_t row = layout.row_at(from.spot.x); row <= layout.row_at(to.spot.x); ++row)
      visit(row, from, to);
  }
}

Span clipped(const Row& row, const Knot& from, const Knot& to) {
  return {std::max(from.spot.x, row.strip.from), std::min(to.spot.x, row.strip.to)};
}

std::vector<RowContent> share_out(Layout& layout) {
  std::vector<RowContent> contents(layout.rows.size());
  for (const StripSegment& segment : layout.strip.segments) {
    for_each_stretch(layout, segment, [&](std::size_t at, const Knot& from, const Knot& to) {
      const Row& row = layout.rows[at];
      const Span across{row.x(clipped(row, from, to).from), row.x(clipped(row, from, to).to)};
      const auto [upper, lower] = std::minmax(from.spot.lane, to.spot.lane);
      contents[at].tracks[upper].push_back(across);
      if (upper == lower) return;
      contents[at].tracks[lower].push_back(across);
      contents[at].turnouts.push_back({across, upper, lower});
    });
  }
  for (Label& label : layout.labels) contents[layout.row_at(label.spot.x)].labels.push_back(&label);
  return contents;
}

void add_pieces(SegmentId id, Layout& layout) {
  for_each_stretch(layout, layout.strip.segments[id], [&](std::size_t at, const Knot& from, const Knot& to) {
    const Row& row = layout.rows[at];
    const auto add = [&](Pixels x) {
      const double share = to.spot.x > from.spot.x ? (x - from.spot.x) / (to.spot.x - from.spot.x) : 1;
      layout.pieces.back().metres.push_back(std::lerp(from.at, to.at, share));
      layout.pieces.back().points.push_back(
          {row.x(x), std::lerp(row.y.at(from.spot.lane), row.y.at(to.spot.lane), share)});
    };
    if (layout.pieces.empty() || layout.pieces.back().segment != id || layout.pieces.back().row != at) {
      layout.pieces.push_back({.segment = id, .row = at});
      add(clipped(row, from, to).from);
    }
    add(clipped(row, from, to).to);
  });
}

}  // namespace

std::size_t Layout::row_at(Pixels on_strip) const {
  const auto found =
      std::ranges::lower_bound(rows, on_strip, {}, [](const Row& row) { return row.strip.to; });
  return std::min(static_cast<std::size_t>(found - rows.begin()), rows.size() - 1);
}

Point Layout::at(Spot spot) const {
  const Row& row = rows[row_at(spot.x)];
  return {row.x(spot.x), row.y.at(spot.lane)};
}

Layout lay_out(const Scenario& scenario, Pixels width, std::span<const Callout> callouts) {
  require(width >= 200, "a diagram has room for a station");
  Layout layout{.strip = lay_strip(scenario), .width = width};
  layout.rows = cut_rows(scenario.network, layout.strip, width);
  layout.labels = labels_for(scenario, layout.strip, callouts);
  const std::vector<RowContent> contents = share_out(layout);
  for (std::size_t row = 0; row < layout.rows.size(); ++row) {
    layout.height =
        letter_row(contents[row], width, layout.height + kRowGap / 2, layout.rows[row]) + kRowGap / 2;
  }
  for (const SegmentId id : scenario.network.segments.ids()) add_pieces(id, layout);
  return layout;
}

}  // namespace railmesh::web
