#include "web/report/sequence.hpp"

#include <fmt/format.h>

#include "domain/ids.hpp"
#include "web/html.hpp"
#include "web/lettering.hpp"

namespace railmesh::web {
namespace {

constexpr Pixels kTimeColumn = 78;
constexpr Pixels kChartWidth = 1080;
constexpr Pixels kTextLine = 14;
constexpr Pixels kHeadRoom = 40;

class SequenceChart {
 public:
  explicit SequenceChart(std::span<const Exchange> exchanges) {
    for (const Exchange& exchange : exchanges) {
      for (const std::string* name : {&exchange.from, &exchange.to}) {
        if (!name->empty() && !contains(lifelines_, *name)) lifelines_.emplace_back(*name);
      }
    }
    const auto count = static_cast<Pixels>(std::max<std::size_t>(2, lifelines_.size()));
    pitch_ = std::clamp((kChartWidth - kTimeColumn) / count, 140.0, 300.0);
    width_ = kTimeColumn + pitch_ * count;
    for (std::size_t line = 0; line < exchanges.size(); ++line) add(exchanges[line], line + 1);
  }

  [[nodiscard]] std::string svg() const {
    std::string heads;
    for (const std::string_view name : lifelines_) {
      heads += fmt::format(
          R"(<path class="lifeline" d="M{0:.0f} 28V{1:.0f}"/><rect class="head" x="{2:.0f}" y="4" width="128" )"
          R"(height="24" rx="5"/><text class="name" x="{0:.0f}" y="20">{3}</text>)",
          x_of(name), y_, x_of(name) - 64, escape(shortened(name, 17)));
    }
    return fmt::format(
        R"(<svg class="sequence" width="{0:.0f}" height="{1:.0f}" viewBox="0 0 {0:.0f} {1:.0f}" )"
        R"(role="group" aria-label="Message sequence chart">{2}{3}</svg>)",
        width_, y_ + 4, heads, lines_);
  }

 private:
  [[nodiscard]] Pixels x_of(std::string_view name) const {
    if (name.empty()) return (kTimeColumn + width_) / 2;
    return kTimeColumn +
           pitch_ * (static_cast<Pixels>(std::ranges::find(lifelines_, name) - lifelines_.begin()) + 0.5);
  }

  void add(const Exchange& exchange, std::size_t number) {
    if (exchange.kind == Exchange::Kind::message && exchange.from != exchange.to) {
      add_arrow(exchange);
    } else {
      add_note(exchange);
    }
    const std::string when = exchange.time ? fmt::format("{}.{}", clock_time(*exchange.time),
                                                         static_cast<long long>(*exchange.time * 10) % 10)
                                           : fmt::to_string(number);
    lines_ += fmt::format(R"(<text class="when" x="{}" y="{:.0f}">{}</text>)", kTimeColumn - 6, y_ - 4, when);
    y_ += 6;
  }

  void add_text(const std::vector<std::string>& lines, Pixels x) {
    for (const std::string& line : lines) {
      y_ += kTextLine;
      lines_ += fmt::format(R"(<text x="{:.0f}" y="{:.0f}">{}</text>)", x, y_ - 3, escape(line));
    }
  }

  void add_arrow(const Exchange& exchange) {
    const Pixels from = x_of(exchange.from);
    const Pixels to = x_of(exchange.to);
    add_text(wrapped(exchange.text, kChartFont, std::abs(to - from) - 12), (from + to) / 2);
    y_ += 4;
    const Pixels back = to > from ? -8 : 8;
    lines_ +=
        fmt::format(R"(<path class="arrow" d="M{0:.0f} {1:.0f}H{2:.0f}m{3} -4L{2:.0f} {1:.0f}l{3} 4"/>)",
                    from, y_, to, back);
    y_ += 4;
  }

  void add_note(const Exchange& exchange) {
    const Pixels width = (exchange.from.empty() ? width_ - kTimeColumn : pitch_) - 8;
    const std::vector<std::string> lines = wrapped(exchange.text, kChartFont, width - 10);
    lines_ +=
        fmt::format(R"(<rect class="{}" x="{:.0f}" y="{:.0f}" width="{:.0f}" height="{:.0f}" rx="4"/>)",
                    exchange.kind == Exchange::Kind::harm ? "harm" : "note", x_of(exchange.from) - width / 2,
                    y_, width, static_cast<Pixels>(lines.size()) * kTextLine + 8);
    y_ += 4;
    add_text(lines, x_of(exchange.from));
    y_ += 4;
  }

  std::vector<std::string_view> lifelines_;
  Pixels pitch_ = 0;
  Pixels width_ = 0;
  Pixels y_ = kHeadRoom;
  std::string lines_;
};

}  // namespace

std::string sequence_chart(std::span<const Exchange> exchanges) {
  return R"(<figure class="scrolls">)" + SequenceChart(exchanges).svg() + "</figure>";
}

}  // namespace railmesh::web
