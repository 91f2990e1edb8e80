#pragma once

// The two controllers on their simulated boards.

#include "simulator/memory/board.hpp"
#include "switchbox/controller.hpp"
#include "tcc/controller.hpp"

namespace railmesh::simulator {

class BoxNode final : public Board {
 public:
  BoxNode(RunContext& context, Outside& outside, BoxId id);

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

  BoxId id_;
  switchbox::Durable disk_;  // current only while the box is down, or at risk
  std::optional<switchbox::Controller> controller_;
  std::vector<TrainId> touched_;
};

class TrainNode final : public Board {
 public:
  TrainNode(RunContext& context, Outside& outside, TrainId id);

  std::optional<std::string_view> take(const tcc::Input& input);
  [[nodiscard]] TrainStatus status() const { return controller_->status(); }

 private:
  void boot() override;
  void tick() override { take(tcc::Tick{}); }
  void fall_silent() override { context_.world.silence(config_.id); }
  void shut_down(bool last_save_lost) override;
  void erase_disk() override { disk_ = {}; }

  tcc::Config config_;
  tcc::Durable disk_;
  std::optional<tcc::Controller> controller_;
};

}  // namespace railmesh::simulator
