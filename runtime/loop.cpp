#include "runtime/loop.hpp"

#include <utility>  // Asio 1.74 forgets it
//
#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>
#include <ctime>
#include <optional>

namespace railmesh::runtime {
namespace {

namespace asio = boost::asio;
using SteadyClock = std::chrono::steady_clock;

SteadyClock::duration as_duration(Seconds seconds) {
  return std::chrono::duration_cast<SteadyClock::duration>(std::chrono::duration<double>(seconds));
}

Seconds read_clock(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) * 1e-9;
}

struct Ticker {
  asio::steady_timer timer;
  SteadyClock::duration period;
  Task task;

  // Keeps its beat, but does not make up for beats that it has missed.
  void wait(auto handler) {
    const auto now = SteadyClock::now();
    timer.expires_at(timer.expiry() + period > now ? timer.expiry() + period : now + period);
    timer.async_wait(std::move(handler));
  }
};

struct Watcher {
  Watcher(asio::io_context& context, int borrowed, Task on_readable)
      : descriptor(context, borrowed), task(std::move(on_readable)) {}
  ~Watcher() { descriptor.release(); }

  void wait(auto handler) {
    descriptor.async_wait(asio::posix::descriptor_base::wait_read, std::move(handler));
  }

  asio::posix::stream_descriptor descriptor;
  Task task;
};

template <typename Source>
void repeat(const std::shared_ptr<Source>& source) {
  source->wait([weak = std::weak_ptr(source)](const boost::system::error_code& error) {
    const auto alive = weak.lock();
    if (!alive || error) return;
    alive->task();
    if (alive.use_count() > 1) repeat(alive);  // the task may have given up its own ticket
  });
}

}  // namespace

Seconds real_time() {
  return read_clock(CLOCK_BOOTTIME);
}

Seconds unix_time() {
  return read_clock(CLOCK_REALTIME);
}

Seconds time_of_day() {
  const Seconds now = unix_time();
  const auto whole = static_cast<std::time_t>(now);
  std::tm local{};
  localtime_r(&whole, &local);
  return local.tm_hour * 3600 + local.tm_min * 60 + local.tm_sec + (now - static_cast<Seconds>(whole));
}

struct Loop::Asio {
  asio::io_context context{1};
  asio::executor_work_guard<asio::io_context::executor_type> busy = asio::make_work_guard(context);
  std::optional<asio::signal_set> signals;
};

Loop::Loop() : asio_(std::make_unique<Asio>()) {}
Loop::~Loop() = default;

void Loop::post(Task task) {
  asio::post(asio_->context, std::move(task));
}

Loop::Ticket Loop::every(Seconds period, Task task) {
  auto ticker = std::make_shared<Ticker>(
      Ticker{asio::steady_timer(asio_->context), as_duration(period), std::move(task)});
  repeat(ticker);
  return ticker;
}

Loop::Ticket Loop::whenever_readable(int descriptor, Task task) {
  auto watcher = std::make_shared<Watcher>(asio_->context, descriptor, std::move(task));
  repeat(watcher);
  return watcher;
}

void Loop::catch_signals() {
  asio_->signals.emplace(asio_->context, SIGTERM, SIGINT);
  asio_->signals->async_wait([this](const boost::system::error_code&, int) { asio_->context.stop(); });
}

void Loop::run() {
  asio_->context.run();
}

void Loop::run_some(Seconds patience) {
  constexpr int kMostAtOnce = 256;  // a flood must not keep the caller from its own work
  if (patience > 0) asio_->context.run_one_for(as_duration(patience));
  for (int ran = 0; ran < kMostAtOnce && asio_->context.poll_one() > 0;) ++ran;
}

}  // namespace railmesh::runtime
