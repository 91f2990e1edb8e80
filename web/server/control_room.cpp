#include "web/server/control_room.hpp"

#include <fmt/format.h>

#include <charconv>
#include <mutex>
#include <thread>
#include <utility>

#include "web/history/history_writer.hpp"
#include "web/report/report.hpp"
#include "web/report/room_page.hpp"
#include "web/server/server.hpp"

namespace railmesh::web {
namespace {

using WallClock = std::chrono::steady_clock;

constexpr std::size_t kLiveWorld = 3'000'000;
constexpr std::size_t kLiveDetails = 3'000'000;

// From each history. It also bounds how long the line's thread waits.
constexpr std::size_t kAnswerBytes = 131'072;

constexpr std::chrono::seconds kFarewell{1};

History::Cursor cursor_in(std::string_view target, std::string_view key) {
  History::Cursor cursor = 0;
  if (const std::size_t at = target.find(key); at != std::string_view::npos) {
    std::from_chars(target.data() + at + key.size(), target.data() + target.size(), cursor);
  }
  return cursor;
}

std::string live_page(const Scenario& scenario, PageKind page_kind) {
  Frame frame = frame_of(
      scenario, {.command = page_kind == PageKind::simulation ? "Control room · simulation"
                                                              : "Control room · deployed line, read-only"});
  frame.verdict = Verdict::unknown;
  frame.verdict_text = "connecting";
  return page(frame, room_html(scenario, page_kind));
}

}  // namespace

// All that the two threads share.
class ControlRoom::Room {
 public:
  Room(const Scenario& line, PageKind where, const Listen& listen, double speed)
      : writer(line, where, kLiveWorld, kLiveDetails),
        controls{.speed = speed},
        scenario_(line),
        page_kind_(where),
        page_(std::make_shared<std::string>(live_page(line, where))),
        server_(listen.address, listen.port, [this](const HttpRequest& request) { return answer(request); }) {
  }

  [[nodiscard]] std::string url() const { return server_.url(); }

  std::mutex mutex;
  HistoryWriter writer;
  Controls controls;
  Seconds now = 0;
  std::optional<Seconds> began;  // a deployed line's clock does not start at 0
  std::vector<std::string> glimpses;
  Verdict verdict = Verdict::ok;
  bool ended = false;
  WallClock::time_point ticked = WallClock::now();
  std::optional<WallClock::time_point> polled;

  // The histories as the latest tick left them. What has come since belongs to a time that the page has not
  // reached.
  std::array<History::Cursor, 2> ticked_ends{};

 private:
  HttpAnswer answer(const HttpRequest& request) {
    const std::string path = request.target.substr(0, request.target.find('?'));
    const bool reads = request.method == "GET" || request.method == "HEAD";
    if (reads && path == "/") return {200, "text/html; charset=utf-8", page_};
    if (reads && path == "/state")
      return {200, "application/json", std::make_shared<std::string>(state(request))};
    if (request.method == "POST" && path == "/command") return command(request);
    return HttpAnswer::text(404, "there is only GET /, GET /state and POST /command");
  }

  [[nodiscard]] bool takes_commands(const HttpRequest& request) const {
    return page_kind_ == PageKind::simulation && request.from_this_machine;
  }

  HttpAnswer command(const HttpRequest& request) {
    if (!takes_commands(request)) return HttpAnswer::text(403, "this page is read-only");
    try {
      const std::scoped_lock lock(mutex);
      obey(request.body, scenario_, controls);
      return HttpAnswer::text(200, "done");
    } catch (const InputError& error) {
      return HttpAnswer::text(400, error.what());
    }
  }

  // The type News of page/source.js.
  std::string state(const HttpRequest& request) {
    History::Cursor world = cursor_in(request.target, "world=");
    History::Cursor details = cursor_in(request.target, "details=");
    const std::scoped_lock lock(mutex);
    const bool afresh = writer.world().has_lost(world) || writer.details().has_lost(details);
    std::string rows;
    world = writer.world().read(afresh ? 0 : world, rows, kAnswerBytes);
    details = writer.details().read(afresh ? 0 : details, rows, rows.size() + kAnswerBytes);
    if (!rows.empty()) rows.pop_back();
    std::ranges::replace(rows, '\n', ',');
    const bool more = world < ticked_ends[0] || details < ticked_ends[1];
    polled = WallClock::now();
    return fmt::format(
        R"({{"run":"{}","began":{},"now":{},"age":{:.1f},"verdict":"{}","ended":{},"commands":{},"paused":{},"speed":{},)"
        R"("since":{},"detailsSince":{},"afresh":{},"more":{},"next":"world={}&details={}","glimpses":[{}],"rows":[{}]}})",
        run_, began.value_or(0), now, std::chrono::duration<double>(*polled - ticked).count(),
        name_of(verdict), ended, takes_commands(request), controls.paused, controls.speed,
        writer.world().since(), writer.details().since(), afresh, more, world, details,
        fmt::join(glimpses, ","), rows);
  }

  const Scenario& scenario_;
  PageKind page_kind_;
  // Tells a page of a restart.
  std::int64_t run_ = std::chrono::system_clock::now().time_since_epoch().count();
  std::shared_ptr<const std::string> page_;
  Server server_;  // last, so that its thread ends first
};

ControlRoom::ControlRoom(const Scenario& scenario, PageKind page_kind, const Listen& listen, double speed)
    : room_(std::make_unique<Room>(scenario, page_kind, listen, speed)) {}

ControlRoom::~ControlRoom() = default;

std::string ControlRoom::url() const {
  return room_->url();
}

void ControlRoom::on_event(Seconds time, const Event& event) {
  const std::scoped_lock lock(room_->mutex);
  room_->writer.on_event(time, event);
  if (const auto* violation = std::get_if<Violation>(&event);
      violation && room_->verdict != Verdict::unsafe) {
    room_->verdict = violation->finding.rule == "deadlock" ? Verdict::stuck : Verdict::unsafe;
  }
}

void ControlRoom::on_status(Seconds time, const BoxStatus& status) {
  const std::scoped_lock lock(room_->mutex);
  room_->writer.on_status(time, status);
}

void ControlRoom::on_status(Seconds time, const TrainStatus& status) {
  const std::scoped_lock lock(room_->mutex);
  room_->writer.on_status(time, status);
}

void ControlRoom::tick(Seconds now, const std::vector<TrainMoved>& moving) {
  const std::scoped_lock lock(room_->mutex);
  room_->now = now;
  if (!room_->began) room_->began = now;
  room_->ticked = WallClock::now();
  room_->ticked_ends = {room_->writer.world().end(), room_->writer.details().end()};
  room_->glimpses.clear();
  for (const TrainMoved& moved : moving) room_->glimpses.push_back(room_->writer.glimpse(now, moved));
}

void ControlRoom::set_silent(Seconds time, NodeId node, bool silent) {
  const std::scoped_lock lock(room_->mutex);
  room_->writer.set_silent(time, node, silent);
}

Controls ControlRoom::take_controls() {
  const std::scoped_lock lock(room_->mutex);
  Controls& controls = room_->controls;
  return std::exchange(controls, {.paused = controls.paused, .speed = controls.speed});
}

void ControlRoom::finish(Seconds now, Verdict verdict) {
  tick(now);
  std::unique_lock lock(room_->mutex);
  room_->verdict = verdict;
  room_->ended = true;
  const bool watched = room_->polled && WallClock::now() - *room_->polled < 2 * kFarewell;
  lock.unlock();
  if (watched) std::this_thread::sleep_for(kFarewell);
}

}  // namespace railmesh::web
