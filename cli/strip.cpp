#include "cli/strip.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <set>

#include "cli/output.hpp"
#include "web/diagram/chains.hpp"
#include "web/lettering.hpp"

namespace railmesh::cli {
namespace {

constexpr auto kFrameTime = std::chrono::milliseconds(100);
constexpr std::size_t kTrainsListed = 8;

// One for each column of the terminal. A square letter fills two, and the second is empty.
using Cells = std::vector<std::string>;

Cells cells_of(std::string_view text) {
  const std::string shown = printable(text);
  Cells cells;
  for (const std::string_view letter : web::letters_of(shown)) {
    cells.emplace_back(letter == "\n" ? " " : letter);
    if (web::is_square(letter)) cells.emplace_back();
  }
  return cells;
}

std::string joined(const Cells& cells) {
  return fmt::to_string(fmt::join(cells, ""));
}

// A line that wrapped would put the next frame out of place.
std::string cut_to(std::size_t width, std::string_view text) {
  Cells cells = cells_of(text);
  cells.resize(std::min(cells.size(), width));
  return joined(cells);
}

// Writes a label near a column, unless it would touch another.
bool put_label(Cells& row, std::size_t column, std::string_view text) {
  const Cells label = cells_of(text);
  if (label.size() > row.size()) return false;
  const std::size_t first = std::min(column - std::min(column, label.size() / 2), row.size() - label.size());
  for (std::size_t i = first - std::min<std::size_t>(first, 1);
       i < std::min(row.size(), first + label.size() + 1); ++i) {
    if (row[i] != " ") return false;
  }
  std::ranges::copy(label, row.begin() + first);
  return true;
}

std::string_view arrow_for(Heading heading) {
  return heading == Heading::ab ? "▶" : "◀";
}

}  // namespace

Strip::Strip(const Scenario& scenario)
    : scenario_(scenario),
      a_ends_(scenario.network.segments.size()),
      next_draw_(std::chrono::steady_clock::now() + kFrameTime) {
  for (const SegmentId id : web::in_running_order(scenario.network, Heading::ab)) {
    const Metres b_end = a_ends_[id] + scenario[id].length;
    for (const SegmentId next : scenario[scenario[id].b_box].b)
      a_ends_[next] = std::max(a_ends_[next], b_end);
    length_ = std::max(length_, b_end);
  }
}

std::string Strip::progress(const simulator::Session& session) const {
  double done = 0;
  double all = 0;
  for (const TrainId train : scenario_.trains.ids()) {
    const auto stops = static_cast<double>(scenario_[train].stops.size());
    done += session.world()[train].finished_at() ? stops : session.world()[train].calls();
    all += stops;
  }
  const double share = std::min(
      1.0, scenario_.until ? session.now() / std::max(1.0, *scenario_.until) : done / std::max(1.0, all));
  return fmt::format("{} {}  {}", clock_time(session.now()), progress_bar(share), scenario_.name);
}

std::vector<std::string> Strip::picture(const simulator::Session& session, std::size_t width) const {
  const auto column = [&](SegmentId id, Metres at) {
    return static_cast<std::size_t>(std::clamp((a_ends_[id] + at) / length_, 0.0, 1.0) * (width - 1));
  };
  Cells track(width, "─");
  std::array<Cells, 2> names{Cells(width, " "), Cells(width, " ")};
  std::set<std::string_view> named;
  for (const SegmentId id : scenario_.network.segments.ids()) {
    const Segment& segment = scenario_[id];
    for (const Road& road : segment.roads) {
      if (session.world()[road.box].road() != RoadState::open)
        track[column(id, road.at)] = painted("╳", Colour::yellow, stderr);
    }
    if (segment.station.empty() || !named.insert(segment.station).second) continue;
    const std::size_t middle = column(id, segment.length / 2);
    track[middle] = "╪";
    if (!put_label(names[0], middle, segment.station)) put_label(names[1], middle, segment.station);
  }

  std::array<Cells, 2> trains{Cells(width, " "), Cells(width, " ")};  // by heading
  for (const TrainId train : scenario_.trains.ids()) {
    const TrainMoved at = session.world()[train].position();
    if (at.segments.empty()) continue;
    trains[index(at.heading)][column(at.segments.back(), at.head)] =
        painted(arrow_for(at.heading), at.speed > 0 ? Colour::green : Colour::red, stderr);
  }
  return {joined(trains[0]), joined(track), joined(trains[1]), joined(names[0]), joined(names[1])};
}

std::vector<std::string> Strip::roster(const simulator::Session& session) const {
  std::vector<std::string> listed;
  for (const TrainId train : scenario_.trains.ids()) {
    const TrainMoved at = session.world()[train].position();
    if (at.segments.empty()) continue;
    const std::string doing = session.world()[train].finished_at() ? "finished"
                              : at.speed > 0 ? fmt::format("{:.0f} km/h", to_kmh(at.speed))
                                             : "standing";
    listed.push_back(fmt::format("  {} {:<10} {:>9}  on {}", arrow_for(at.heading), scenario_[train].name,
                                 doing, scenario_[at.segments.back()].name));
    if (listed.size() == kTrainsListed) break;
  }
  return listed;
}

std::vector<std::string> Strip::lines(const simulator::Session& session, std::size_t width) const {
  std::vector<std::string> all{cut_to(width, progress(session))};
  std::ranges::move(picture(session, width), std::back_inserter(all));
  for (const std::string& train : roster(session)) all.push_back(cut_to(width, train));
  return all;
}

void Strip::draw(const simulator::Session& session) {
  const auto now = std::chrono::steady_clock::now();
  if (now < next_draw_) return;
  next_draw_ = now + kFrameTime;
  winsize size{};
  const bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 1 && size.ws_row > 1;
  std::vector<std::string> rows = lines(session, known ? size.ws_col - 1 : 79);
  if (known && rows.size() >= size.ws_row) rows.resize(size.ws_row - 1);
  std::string frame = drawn_ > 0 ? fmt::format("\x1b[{}F", drawn_) : "";
  for (const std::string& row : rows) frame += row + "\x1b[K\n";
  fmt::print(stderr, "{}\x1b[J", frame);
  drawn_ = rows.size();
}

void Strip::erase() {
  if (drawn_ > 0) fmt::print(stderr, "\x1b[{}F\x1b[J", std::exchange(drawn_, 0));
}

}  // namespace railmesh::cli
