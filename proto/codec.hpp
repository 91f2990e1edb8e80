#pragma once

// Values to and from the bytes of their protobuf messages.

#include "proto/envelopes.hpp"

namespace railmesh::wire {

template <typename T>
struct Codec {
  std::string (*encode)(const T& value);
  std::optional<T> (*decode)(std::string_view bytes, const Scenario& scenario);
};

template <typename T>
struct For {};

// The values that are sent whole. Each codec is defined beside its list of fields, so that only those files
// need protoc's headers.
Codec<Request> codec(For<Request>);
Codec<Reply> codec(For<Reply>);
Codec<NodeStatus> codec(For<NodeStatus>);
Codec<Order> codec(For<Order>);
Codec<OrderResult> codec(For<OrderResult>);
Codec<LogQuery> codec(For<LogQuery>);
Codec<CommandLog> codec(For<CommandLog>);
Codec<FieldFrame> codec(For<FieldFrame>);
Codec<FieldReport> codec(For<FieldReport>);
Codec<Telemetry> codec(For<Telemetry>);
Codec<Receipt> codec(For<Receipt>);

template <typename T>
std::string encode(const T& value) {
  return codec(For<T>{}).encode(value);
}

// Nothing if the bytes are malformed, or name something that the line does not have. Every id, enum and
// number has been checked, so the rest of the program may index with it.
template <typename T>
std::optional<T> decode(std::string_view bytes, const Scenario& scenario) {
  return codec(For<T>{}).decode(bytes, scenario);
}

}  // namespace railmesh::wire
