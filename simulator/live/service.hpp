#pragma once

// Keeps one daemon running, as systemd does on a board, except while a fault says otherwise.

#include "simulator/live/run_folder.hpp"

namespace railmesh::live {

class Service {
 public:
  // Starts it.
  Service(std::string name, Installation installation, std::function<void(const std::string&)> notify);

  // Restarts it if it has ended by itself, or by someone else's hand.
  void look_after();

  void set_down(bool down);  // by SIGKILL
  void set_paused(bool paused);
  void set_disk_full(bool full);

  // The daemon with this life has spoken. Returns false if that cannot be the present process.
  bool greets(std::uint64_t life);
  [[nodiscard]] bool greeted() const { return greeted_; }

  // It has been started, and may yet speak.
  [[nodiscard]] bool starting(Seconds real_time) const;

  [[nodiscard]] bool stopped() const { return process_ && process_->stopped(); }
  [[nodiscard]] bool given_up() const { return failed_starts_ >= kMostFailedStarts; }
  [[nodiscard]] std::optional<pid_t> pid() const {
    return process_ ? std::optional(process_->pid()) : std::nullopt;
  }
  [[nodiscard]] const Installation& installation() const { return installation_; }

 private:
  static constexpr int kMostFailedStarts = 5;

  void launch();

  std::string name_;
  Installation installation_;
  std::function<void(const std::string&)> notify_;
  std::optional<Process> process_;
  std::uint64_t born_after_ = 0;
  Seconds launched_at_ = 0;
  bool greeted_ = false;
  bool paused_ = false;
  bool disk_full_ = false;
  int failed_starts_ = 0;
};

}  // namespace railmesh::live
