#pragma once

// The virtual clock, and what is to happen next. Things due at one time happen in the order in which they
// were added, so a seed decides everything.

#include <cstdint>
#include <functional>
#include <vector>

#include "domain/units.hpp"

namespace railmesh::simulator {

class Agenda {
 public:
  using Task = std::function<void()>;

  [[nodiscard]] Seconds now() const { return now_; }
  [[nodiscard]] Seconds next() const { return due_.empty() ? kInfinity : due_.front().time; }

  // A time in the past means now.
  void at(Seconds time, Task task);
  void after(Seconds delay, Task task) { at(now_ + delay, std::move(task)); }

  void run_next();

  // Moves the clock on, but not past next().
  void skip_to(Seconds time);

 private:
  struct Entry {
    Seconds time;
    std::uint64_t order;
    std::uint32_t slot;
  };
  struct Later;

  Seconds now_ = 0;
  std::uint64_t added_ = 0;
  std::vector<Entry> due_;  // a heap of small entries; the tasks stay where they are
  std::vector<Task> tasks_;
  std::vector<std::uint32_t> free_;
};

// One task whose time keeps being changed. It must not move, and must outlive the agenda's running.
class Reminder {
 public:
  Reminder(Agenda& agenda, Agenda::Task task) : agenda_(agenda), task_(std::move(task)) {}
  Reminder(const Reminder&) = delete;
  Reminder& operator=(const Reminder&) = delete;

  // Replaces the earlier time. Infinity means never.
  void set(Seconds time);

 private:
  void book();

  Agenda& agenda_;
  Agenda::Task task_;
  Seconds time_ = kInfinity;
  Seconds booked_ = kInfinity;  // the earliest entry on the agenda; most changes of time need no new one
};

}  // namespace railmesh::simulator
