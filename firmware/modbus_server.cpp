#include "firmware/modbus_server.hpp"

namespace railmesh::firmware {
namespace {

enum class Function : std::uint8_t { read_holding = 3, read_input = 4, write_multiple = 16 };
constexpr std::uint8_t kRefused = 0x80;

// Offsets in a request.
constexpr std::size_t kFunctionAt = 1;
constexpr std::size_t kAddressAt = 2;
constexpr std::size_t kCountAt = 4;
constexpr std::size_t kByteCountAt = 6;
constexpr std::size_t kValuesAt = 7;

constexpr std::size_t kShortestRequest = 4;
constexpr std::size_t kReadRequestSize = 8;
constexpr std::size_t kMostRead = 125;

}  // namespace

void ModbusServer::receive(std::uint8_t byte, Controller& controller) {
  quiet_for_ = 0;
  request_.add(byte);
  if (request_complete()) answer(controller);
}

void ModbusServer::idle(Millis elapsed, Controller& controller) {
  quiet_for_ = add_up_to(kFrameGap, quiet_for_, elapsed);
  if (quiet_for_ == kFrameGap && request_.size() > 0) answer(controller);
}

std::optional<std::uint8_t> ModbusServer::transmit() {
  if (!replying()) return std::nullopt;
  return reply_.bytes()[sent_++];
}

bool ModbusServer::request_complete() const {
  if (request_.size() < kReadRequestSize) return false;
  switch (Function{request_.at<std::uint8_t>(kFunctionAt)}) {
    case Function::read_holding:
    case Function::read_input: return request_.size() == kReadRequestSize;
    case Function::write_multiple:
      return request_.size() == kValuesAt + request_.at<std::uint8_t>(kByteCountAt) + 2;
  }
  return false;
}

// A broadcast is ignored like another unit's request: no command is meant for every controller.
void ModbusServer::answer(Controller& controller) {
  if (request_.size() >= kShortestRequest && request_.at<std::uint8_t>(0) == unit_ && request_.intact()) {
    const auto function = request_.at<std::uint8_t>(kFunctionAt);
    reply_.clear();
    sent_ = 0;
    reply_.add(unit_).add(function);
    Refusal refusal = Refusal::function;
    switch (Function{function}) {
      case Function::read_holding:
      case Function::read_input: refusal = read(controller); break;
      case Function::write_multiple: refusal = write(controller); break;
    }
    if (refusal != Refusal::none) {
      reply_.clear();
      reply_.add(unit_).add<std::uint8_t>(function | kRefused).add(static_cast<std::uint8_t>(refusal));
    }
    reply_.seal();
  }
  request_.clear();
}

Refusal ModbusServer::read(const Controller& controller) {
  if (!request_complete()) return Refusal::value;
  const std::size_t address = request_.at<Register>(kAddressAt);
  const std::size_t count = request_.at<Register>(kCountAt);
  if (count == 0 || count > kMostRead) return Refusal::value;
  const Status status = controller.status();
  if (address + count > status.size()) return Refusal::address;
  reply_.add(static_cast<std::uint8_t>(2 * count));
  for (const Register value : std::span(status).subspan(address, count)) reply_.add(value);
  return Refusal::none;
}

Refusal ModbusServer::write(Controller& controller) {
  if (!request_complete()) return Refusal::value;
  const auto address = request_.at<Register>(kAddressAt);
  const auto count = request_.at<Register>(kCountAt);
  if (count == 0 || request_.at<std::uint8_t>(kByteCountAt) != 2 * count) return Refusal::value;
  Command values{};
  if (count > values.size()) return Refusal::address;
  for (std::size_t i = 0; i < count; ++i) values[i] = request_.at<Register>(kValuesAt + 2 * i);
  reply_.add(address).add(count);
  return controller.write(address, std::span(values).first(count));
}

}  // namespace railmesh::firmware
