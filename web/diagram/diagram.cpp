#include "web/diagram/diagram.hpp"

#include <fmt/format.h>

#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "web/diagram/layout.hpp"
#include "web/html.hpp"

namespace railmesh::web {
namespace {

constexpr Pixels kNarrowDiagram = 360;
constexpr std::size_t kMostMarks = 50;  // more would hide the track

using Markable = std::variant<SegmentId, BoxId>;

struct Marks {
  std::set<Markable> places;
  std::vector<Callout> callouts;
};

Marks marks_for(const Scenario& scenario, std::span<const Finding> findings) {
  Marks marks;
  std::map<Markable, std::vector<std::string>> texts;
  for (std::size_t number = 1; number <= std::min(findings.size(), kMostMarks); ++number) {
    const Finding& finding = findings[number - 1];
    std::vector<Markable> places(finding.segments.begin(), finding.segments.end());
    places.insert(places.end(), finding.boxes.begin(), finding.boxes.end());
    if (places.empty() && !finding.trains.empty()) places.push_back(scenario[finding.trains.front()].start);
    if (places.empty()) continue;
    marks.places.insert(places.begin(), places.end());

    std::vector<std::string_view> trains;
    for (const TrainId train : finding.trains) trains.push_back(scenario[train].name);
    texts[places.front()].push_back(
        fmt::format("#{}{}{}", number, trains.empty() ? "" : " ", fmt::join(trains, ", ")));
  }
  for (const auto& [place, parts] : texts)
    marks.callouts.push_back({place, fmt::to_string(fmt::join(parts, " "))});
  return marks;
}

// page/panel.js finds the parts by their classes and data attributes, and brings them to life.
class Painter {
 public:
  Painter(const Scenario& scenario, const Marks& marks, Pixels width)
      : scenario_(scenario), marks_(marks), layout_(lay_out(scenario, width, marks.callouts)) {}

  std::string paint() && {
    put(R"(<svg class="diagram" viewBox="0 0 {:.0f} {:.0f}" role="group" aria-label="Track diagram of {}">)",
        layout_.width, layout_.height, escape(scenario_.name));
    for (const Piece& piece : layout_.pieces) {
      if (marks_.places.contains(piece.segment))
        put(R"(<polyline class="marked" points="{}"/>)", points(piece));
    }
    for (auto piece = layout_.pieces.begin(); piece != layout_.pieces.end();) {
      const auto end = std::find_if(piece, layout_.pieces.end(),
                                    [&](const Piece& next) { return next.segment != piece->segment; });
      paint_segment({piece, end});
      piece = end;
    }
    paint_continuations();
    for (const BoxId id : scenario_.network.boxes.ids()) paint_box(id);
    for (const Label& label : layout_.labels) paint_label(label);
    return std::move(svg_) + "</svg>";
  }

 private:
  template <typename... Values>
  void put(fmt::format_string<Values...> pattern, Values&&... values) {
    fmt::format_to(std::back_inserter(svg_), pattern, std::forward<Values>(values)...);
  }

  static std::string points(const Piece& piece) {
    std::string list;
    for (const Point point : piece.points) list += fmt::format("{:.1f},{:.1f} ", point.x, point.y);
    return list;
  }

  static std::string moved_to(Point point) {
    return fmt::format("translate({:.1f} {:.1f})", point.x, point.y);
  }

  void paint_segment(std::span<const Piece> pieces) {
    const SegmentId id = pieces.front().segment;
    const Segment& segment = scenario_[id];
    const StripSegment& laid = layout_.strip.segments[id];
    const Point clear = layout_.at({laid.clear, laid.lane});
    put(R"(<g class="segment" data-segment="{}" data-direction="{}" data-clear="{:.1f} {:.1f}">)", index(id),
        name_of(segment.direction), clear.x, clear.y);
    put("<title>{}: {:.0f} m, {:.0f} km/h</title>", escape(segment.name), segment.length,
        to_kmh(segment.speed));
    if (!segment.station.empty()) paint_platform(clear, 40, laid.hangs());
    for (const Pixels halt : laid.halts) paint_platform(layout_.at({halt, laid.lane}), 20, false);
    for (const Piece& piece : pieces) {
      put(R"(<polyline class="rail" points="{}" data-metres="{:.1f}"/>)", points(piece),
          fmt::join(piece.metres, " "));
    }
    put(R"(<g transform="{}"><path class="one-way" d="M-3-5 3 0-3 5"/></g></g>)", moved_to(clear));
  }

  void paint_platform(Point at, Pixels length, bool below) {
    put(R"(<rect class="platform" x="{:.1f}" y="{:.1f}" width="{:.0f}" height="3" rx="1"/>)",
        at.x - length / 2, at.y + (below ? 7 : -10), length);
  }

  // Where a track runs on in the next row, both ends get the same letter.
  void paint_continuations() {
    std::vector<std::pair<const Piece*, const Piece*>> cuts;
    for (std::size_t next = 1; next < layout_.pieces.size(); ++next) {
      const Piece& before = layout_.pieces[next - 1];
      if (before.segment == layout_.pieces[next].segment) cuts.emplace_back(&before, &layout_.pieces[next]);
    }
    std::ranges::sort(cuts, {}, [](const auto& cut) { return cut.first->points.back().y; });
    for (std::size_t cut = 0; cut < cuts.size(); ++cut) {
      const Point out = cuts[cut].first->points.back();
      const Point in = cuts[cut].second->points.front();
      for (const Point at : {Point{out.x + 10, out.y}, Point{in.x - 10, in.y}}) {
        put(R"(<g class="continued" transform="{}"><circle r="7"/><text>{}</text></g>)", moved_to(at),
            static_cast<char>('a' + cut % 26));
      }
    }
  }

  void paint_box(BoxId id) {
    const Box& box = scenario_[id];
    put(R"(<g class="box {}" data-box="{}"><title>{} {}</title>)", name_of(box.kind), index(id),
        name_of(box.kind), escape(box.name));
    for (const Spot spot : layout_.strip.boxes[id]) {
      put(R"(<g class="spot" transform="{}">)", moved_to(layout_.at(spot)));
      if (box.shape() == Shape::fork) paint_gaps(box, spot);
      put("{}", symbol(box));
      if (marks_.places.contains(id)) put(R"(<circle class="marked" r="11"/>)");
      put("</g>");
    }
    put("</g>");
  }

  // A panel shows how a point lies by a gap in the branch that it does not lead to.
  void paint_gaps(const Box& box, Spot spot) {
    const Row& row = layout_.rows[layout_.row_at(spot.x)];
    for (Way way{}; way < 2; ++way) {
      const StripSegment& branch = layout_.strip.segments[box.branches()[way]];
      const Pixels dx = ((box.b.size() == 2 ? branch.flat.from : branch.flat.to) - spot.x) * row.stretch;
      const Pixels dy = row.y.at(branch.lane) - row.y.at(spot.lane);
      put(R"svg(<path class="gap" data-way="{}" d="M3 0H15" transform="rotate({:.0f})"/>)svg", way,
          std::atan2(dy, dx) * 180 / std::numbers::pi);
    }
  }

  static std::string_view symbol(const Box& box) {
    switch (box.kind) {
      case BoxKind::point:
      case BoxKind::boundary: return R"(<circle class="node" r="4"/>)";
      case BoxKind::buffer: return R"(<path class="stop" d="M0-7V7"/>)";
      case BoxKind::portal: return R"(<path class="node" d="M0-6 6 0 0 6-6 0Z"/>)";
      case BoxKind::crossing:
        return R"(<path class="road" d="M-3-11V11M3-11V11"/><path class="barrier" d="M-7-8H7M-7 8H7"/>)";
    }
    fail("every box has a symbol");
  }

  void paint_label(const Label& label) {
    Span across = label.across;
    if (label.kind == LabelKind::signal) across = paint_signal(label);
    if (label.kind == LabelKind::callout) {
      put(R"(<rect class="callout-plate" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="16" rx="8"/>)",
          across.from, label.down.middle() - 8, across.width());
    }
    put(R"(<text class="label {}-name" x="{:.1f}" y="{:.1f}">{}</text>)", name_of(label.kind),
        across.middle(), label.down.middle(), escape(label.text));
  }

  // Returns the room that is left for its name.
  Span paint_signal(const Label& label) {
    const Pixels ahead = label.below ? -1 : 1;
    const Pixels lamp = (label.below ? label.across.from : label.across.to) - 5 * ahead;
    const Pixels post = lamp - 13 * ahead;
    put(R"(<g class="signal"><path d="M{:.1f} {:.1f}V{:.1f}H{:.1f}"/><circle cx="{:.1f}" cy="{:.1f}" r="4.5"/></g>)",
        post, layout_.at(label.spot).y, label.down.middle(), lamp, lamp, label.down.middle());
    return label.below ? Span{post + 4, label.across.to} : Span{label.across.from, post - 4};
  }

  const Scenario& scenario_;
  const Marks& marks_;
  Layout layout_;
  std::string svg_;
};

}  // namespace

std::string diagram_svg(const Scenario& scenario, std::span<const Finding> marked, double width) {
  const Marks marks = marks_for(scenario, marked);
  return Painter(scenario, marks, width).paint();
}

std::string diagram_figure(const Scenario& scenario, std::span<const Finding> marked) {
  return fmt::format(
      R"(<figure class="still"><div class="wide">{}</div><div class="narrow">{}</div></figure>)",
      diagram_svg(scenario, marked), diagram_svg(scenario, marked, kNarrowDiagram));
}

}  // namespace railmesh::web
