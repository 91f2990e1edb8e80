#include "simulator/live/service.hpp"

#include <fmt/core.h>

#include "runtime/net/publisher.hpp"

namespace railmesh::live {

Service::Service(std::string name, Installation installation, std::function<void(const std::string&)> notify)
    : name_(std::move(name)), installation_(std::move(installation)), notify_(std::move(notify)) {
  launch();
}

void Service::launch() {
  born_after_ = runtime::new_life();
  launched_at_ = runtime::real_time();
  process_.emplace(installation_.program, installation_.config_file(), installation_.log_file(), disk_full_);
  if (paused_) process_->set_stopped(true);
}

void Service::look_after() {
  if (!process_) return;
  process_->look();
  if (!process_->ending()) return;
  const std::string ending = *process_->ending();
  process_.reset();
  if (!std::exchange(greeted_, false)) ++failed_starts_;
  if (given_up()) return notify_(fmt::format("{} {}: {}", name_, ending, installation_.last_words()));
  if (failed_starts_ == 0) notify_(fmt::format("{} {}, and is being restarted.", name_, ending));
  launch();
}

void Service::set_down(bool down) {
  if (down) {
    process_.reset();
    greeted_ = false;
  } else if (!process_ && !given_up()) {
    launch();
  }
}

void Service::set_paused(bool paused) {
  if (std::exchange(paused_, paused) == paused || !process_) return;
  process_->set_stopped(paused);
  launched_at_ = runtime::real_time();
}

void Service::set_disk_full(bool full) {
  if (std::exchange(disk_full_, full) != full && process_) process_->set_disk_full(full);
}

bool Service::greets(std::uint64_t life) {
  if (!process_ || life < born_after_) return false;
  failed_starts_ = 0;
  return greeted_ = true;
}

bool Service::starting(Seconds real_time) const {
  constexpr Seconds kLongestStart = 60;  // an emulated processor on a busy machine
  return process_ && !greeted_ && !stopped() && real_time < launched_at_ + kLongestStart;
}

}  // namespace railmesh::live
