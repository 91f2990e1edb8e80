#pragma once

// Values to and from the bytes of their protobuf messages.

#include "proto/envelopes.hpp"
#include "proto/walk.hpp"

namespace railmesh::wire {

// The name of the message for each value that is sent or stored whole.
template <typename T>
extern const std::string_view kMessage;
template <>
inline constexpr std::string_view kMessage<Request> = "Request";
template <>
inline constexpr std::string_view kMessage<Reply> = "Reply";
template <>
inline constexpr std::string_view kMessage<NodeStatus> = "NodeStatus";
template <>
inline constexpr std::string_view kMessage<Order> = "Order";
template <>
inline constexpr std::string_view kMessage<OrderResult> = "OrderResult";
template <>
inline constexpr std::string_view kMessage<LogQuery> = "LogQuery";
template <>
inline constexpr std::string_view kMessage<CommandLog> = "CommandLog";
template <>
inline constexpr std::string_view kMessage<FieldFrame> = "FieldFrame";
template <>
inline constexpr std::string_view kMessage<FieldReport> = "FieldReport";
template <>
inline constexpr std::string_view kMessage<Telemetry> = "Telemetry";
template <>
inline constexpr std::string_view kMessage<Receipt> = "Receipt";

void fields(Walk& walk, Request& it);
void fields(Walk& walk, Reply& it);
void fields(Walk& walk, NodeStatus& it);
void fields(Walk& walk, Order& it);
void fields(Walk& walk, OrderResult& it);
void fields(Walk& walk, LogQuery& it);
void fields(Walk& walk, CommandLog& it);
void fields(Walk& walk, FieldFrame& it);
void fields(Walk& walk, FieldReport& it);
void fields(Walk& walk, Telemetry& it);
void fields(Walk& walk, Receipt& it);

// Parts that more than one file of the schema uses.
void fields(Walk& walk, Version& it);
void fields(Walk& walk, BoxReading& it);
void fields(Walk& walk, BoxOutputs& it);
void fields(Walk& walk, TrainReading& it);
void fields(Walk& walk, TrainOutputs& it);
void fields(Walk& walk, Record& it);
void fields(Walk& walk, TrackRule& it);
void fields(Walk& walk, Action& it);
void fields(Walk& walk, BoxStatus& it);
void fields(Walk& walk, Link& it);
void fields(Walk& walk, TrainStatus& it);
void fields(Walk& walk, BoxCommand& it);
void fields(Walk& walk, TrainCommand& it);

template <typename T>
std::string encode(const T& value) {
  return Walk::write(kMessage<T>, [&](Walk& walk) { fields(walk, const_cast<T&>(value)); });  // only read
}

// Nothing if the bytes are malformed, or name something that the line does not have.
template <typename T>
std::optional<T> decode(std::string_view bytes, const Scenario& scenario) {
  T value{};
  if (!Walk::read(kMessage<T>, bytes, scenario, [&](Walk& walk) { fields(walk, value); }))
    return std::nullopt;
  return value;
}

}  // namespace railmesh::wire
