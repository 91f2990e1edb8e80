#include "runtime/field/modbus_link.hpp"

#include <fmt/core.h>
#include <modbus.h>

#include <cerrno>
#include <thread>

#include "domain/errors.hpp"
#include "domain/ids.hpp"

namespace railmesh {
namespace {

// Each try may block the daemon's loop for the whole timeout, so a dead controller gets few of them.
constexpr int kQuickTries = 3;
constexpr auto kSlowTryEvery = std::chrono::seconds(1);

modbus_t* new_context(const ModbusSettings& settings) {
  if (!settings.device.empty()) {
    return modbus_new_rtu(settings.device.c_str(), settings.baud, "NEO"[index(settings.parity)], 8,
                          settings.stop_bits);
  }
  const auto [host, port] = split_address(settings.address, "502");
  return modbus_new_tcp_pi(host.c_str(), port.c_str());
}

// Modbus RTU ends a frame with 3.5 characters of silence, and no less than 1.75 ms.
std::chrono::microseconds silence_between_frames(const ModbusSettings& settings) {
  if (settings.device.empty()) return {};
  const int bits = std::max(11, 1 + 8 + (settings.parity == Parity::none ? 0 : 1) + settings.stop_bits);
  return std::chrono::microseconds(std::max(1750, 3'500'000 * bits / settings.baud + 1));
}

void free_context(modbus_t* context) {
  modbus_close(context);
  modbus_free(context);
}

}  // namespace

ModbusLink::ModbusLink(const ModbusSettings& settings, firmware::Role role)
    : name_(settings.device.empty() ? settings.address : settings.device),
      role_(role),
      serial_(!settings.device.empty()),
      silence_(silence_between_frames(settings)),
      context_(new_context(settings), free_context) {
  const auto microseconds = static_cast<std::uint64_t>(settings.timeout * 1e6);
  const auto set = [&](auto setter) {
    return setter(context_.get(), microseconds / 1'000'000, microseconds % 1'000'000) == 0;
  };
  if (!context_ || modbus_set_slave(context_.get(), settings.unit) != 0 ||
      !set(modbus_set_response_timeout) || !set(modbus_set_byte_timeout)) {
    throw InputError(fmt::format(
        R"(cannot use Modbus at "{}"; give a device or an address, a unit from 1 to 247 and a timeout above 0)",
        name_));
  }
}

firmware::Status ModbusLink::read() {
  using namespace firmware;
  connect();
  Status status{};
  exchange([&] { return modbus_read_registers(context_.get(), 0, status.size(), status.data()); });
  if (status[reg::kVersion] != kMapVersion) {
    give_up(fmt::format("it has register map {}, and this daemon needs map {}", status[reg::kVersion],
                        kMapVersion));
  }
  if (Role{status[reg::kRole]} != role_) {
    give_up(fmt::format("it is not set up for {}; check its role jumper and the cable",
                        role_ == Role::train ? "a train" : "the trackside"));
  }
  failures_ = 0;
  return status;
}

void ModbusLink::write(firmware::Register address, std::span<const firmware::Register> values) {
  if (!connected_) read();
  exchange([&] {
    return modbus_write_registers(context_.get(), address, static_cast<int>(values.size()), values.data());
  });
}

void ModbusLink::connect() {
  if (connected_) return;
  if (Clock::now() < next_try_) throw FieldTrouble(last_failure_);
  if (modbus_connect(context_.get()) != 0) give_up(modbus_strerror(errno));
  connected_ = true;
  quiet_since_ = Clock::now();
  outwait_late_replies();
}

// RTU does not number its replies, even behind a TCP gateway, so the late answer to a request that we gave up
// would pass for the answer to the next. But replies keep their order, and each repeats its request's length.
// So we read a length that no recent request had: once that is answered, nothing older is on its way.
void ModbusLink::outwait_late_replies() {
  firmware::Status unused{};
  probe_length_ = probe_length_ % static_cast<int>(unused.size() - 1) + 1;
  exchange([&] { return modbus_read_registers(context_.get(), 0, probe_length_, unused.data()); });
}

void ModbusLink::exchange(const std::function<int()>& request) {
  if (serial_) {
    std::this_thread::sleep_until(quiet_since_ + silence_);
    modbus_flush(context_.get());
  }
  if (request() < 0) give_up(modbus_strerror(errno));
  quiet_since_ = Clock::now();
}

void ModbusLink::give_up(const std::string& cause) {
  last_failure_ = fmt::format("I/O controller at {}: {}", name_, cause);
  modbus_close(context_.get());
  connected_ = false;
  failures_ = std::min(failures_ + 1, kQuickTries);
  if (failures_ == kQuickTries) next_try_ = Clock::now() + kSlowTryEvery;
  throw FieldTrouble(last_failure_);
}

}  // namespace railmesh
