#include "firmware/controller.hpp"

#include <algorithm>

namespace railmesh::firmware {

Controller::Controller(Role role, Register wired_ways) : wired_ways_(role == Role::train ? 0 : wired_ways) {
  if (role == Role::train) equipment_.emplace<Onboard>();
}

void Controller::step(const Inputs& inputs, Millis elapsed) {
  patience_ -= std::min(patience_, elapsed);
  std::visit(
      [&](auto& equipment) {
        if (patience_ == 0) equipment.go_safe();
        equipment.step(inputs, elapsed);
      },
      equipment_);
}

Outputs Controller::outputs() const {
  return std::visit([](const auto& equipment) { return equipment.outputs(); }, equipment_);
}

Status Controller::status() const {
  Status status{};
  status[reg::kVersion] = kMapVersion;
  status[reg::kWiredWays] = wired_ways_;
  status[reg::kFlags] = patience_ == 0 ? flag::kDaemonSilent : 0;
  status[reg::kSequence] = sequence_;
  status[reg::kToken] = token_;
  std::visit(
      [&]<typename Equipment>(const Equipment& equipment) {
        status[reg::kRole] = static_cast<Register>(Equipment::kRole);
        equipment.report(status);
      },
      equipment_);
  return status;
}

Refusal Controller::write(Register address, std::span<const Register> values) {
  if (address == reg::kToken && values.size() == 1) {
    token_ = values[0];
    return Refusal::none;
  }
  return std::visit(
      [&]<typename Equipment>(Equipment& equipment) {
        if (address != Equipment::kCommandAddress || values.size() != Command{}.size()) {
          return Refusal::address;
        }
        if (!equipment.obey(values[1], values[2])) return Refusal::value;
        sequence_ = values[0];
        patience_ = Equipment::kWatchdog;
        return Refusal::none;
      },
      equipment_);
}

}  // namespace railmesh::firmware
