#pragma once

// The two controllers on their simulated boards.

#include "monitor/monitor.hpp"
#include "simulator/memory/host.hpp"
#include "switchbox/controller.hpp"
#include "tcc/controller.hpp"

namespace railmesh::simulator {

// What a node's effects reach, beside the world.
class Ether {
 public:
  virtual ~Ether() = default;
  virtual void transmit(const Request& request) = 0;
  virtual void transmit(const Reply& reply) = 0;

  // It is told of what a node has saved, before anything follows from that.
  virtual Monitor& monitor() = 0;
};

class BoxNode final : public Host {
 public:
  BoxNode(Stage& stage, Ether& ether, BoxId id);

  // Returns the refusal, or nothing if the box died of it.
  std::optional<std::string_view> take(const switchbox::Event& event);
  [[nodiscard]] BoxStatus status() const { return controller_->status(); }

 private:
  void boot() override;
  void tick() override;
  void shut_down(bool last_save_lost) override;
  void erase_disk() override { disk_ = {}; }

  template <typename Step>
  std::optional<std::string_view> perform(bool all_records, Step step);
  void show_records(bool all);

  Ether& ether_;
  BoxId id_;
  switchbox::Durable disk_;  // current only while the box is down, or at risk
  std::optional<switchbox::Controller> controller_;
  std::vector<TrainId> touched_;
};

class TrainNode final : public Host {
 public:
  TrainNode(Stage& stage, Ether& ether, TrainId id);

  std::optional<std::string_view> take(const tcc::Input& input);
  [[nodiscard]] TrainStatus status() const { return controller_->status(); }

 private:
  void boot() override;
  void tick() override { take(tcc::Tick{}); }
  void fall_silent() override { stage_.world.silence(config_.id); }
  void shut_down(bool last_save_lost) override;
  void erase_disk() override { disk_ = {}; }

  Ether& ether_;
  tcc::Config config_;
  tcc::Durable disk_;
  std::optional<tcc::Controller> controller_;
};

}  // namespace railmesh::simulator
