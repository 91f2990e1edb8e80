#include "simulator/world/agenda.hpp"

#include <algorithm>

namespace railmesh::simulator {

struct Agenda::Later {
  bool operator()(const Entry& left, const Entry& right) const {
    return left.time != right.time ? left.time > right.time : left.order > right.order;
  }
};

void Agenda::at(Seconds time, Task task) {
  if (free_.empty()) {
    free_.push_back(tasks_.size());
    tasks_.emplace_back();
  }
  tasks_[free_.back()] = std::move(task);
  due_.push_back({std::max(time, now_), added_++, free_.back()});
  free_.pop_back();
  std::push_heap(due_.begin(), due_.end(), Later{});
}

void Agenda::run_next() {
  std::pop_heap(due_.begin(), due_.end(), Later{});
  const Entry entry = due_.back();
  due_.pop_back();
  now_ = entry.time;
  const Task task = std::move(tasks_[entry.slot]);
  free_.push_back(entry.slot);
  task();
}

void Agenda::skip_to(Seconds time) {
  now_ = std::max(now_, std::min(time, next()));
}

void Reminder::set(Seconds time) {
  time_ = std::max(time, agenda_.now());
  if (time_ < booked_) book();
}

void Reminder::book() {
  booked_ = time_;
  agenda_.at(booked_, [this] {
    if (booked_ != agenda_.now()) return;  // an earlier entry took this one's place
    booked_ = kInfinity;
    if (time_ > agenda_.now()) return set(time_);
    time_ = kInfinity;
    task_();
  });
}

}  // namespace railmesh::simulator
