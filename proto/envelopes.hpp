#pragma once

// The messages of node.proto and links.proto as plain values. The schemas explain their fields.

#include "domain/events.hpp"
#include "protocol/commands.hpp"

namespace railmesh::wire {

using Reading = std::variant<BoxReading, TrainReading>;
using Outputs = std::variant<BoxOutputs, TrainOutputs>;
using Status = std::variant<BoxStatus, TrainStatus>;
using Command = std::variant<BoxCommand, TrainCommand>;
using RadioMessage = std::variant<Request, Reply>;

inline NodeId node_of(const Status& status) {
  if (const auto* box = std::get_if<BoxStatus>(&status)) return box->box;
  return std::get<TrainStatus>(status).train;
}

inline Alarms alarms_of(const Status& status) {
  return std::visit([](const auto& either) { return either.alarms; }, status);
}

struct NodeStatus {
  std::string id;
  std::string track;
  std::string release;
  Seconds clock = 0;
  std::string trouble;
  Status status;
};

struct Order {
  std::string by;
  std::optional<Seconds> expires;
  Command command;
};

struct OrderResult {
  std::string refusal;
};

struct LogQuery {
  std::uint64_t after = 0;
};

struct LoggedCommand {
  std::uint64_t number = 0;
  Seconds time = 0;
  std::string by;
  std::string command;
  std::string refusal;
};

struct CommandLog {
  std::vector<LoggedCommand> commands;
};

struct FieldFrame {
  std::uint64_t number = 0;
  Seconds monotonic = 0;
  Seconds timetable = 0;
  std::uint64_t outputs_applied = 0;
  bool wants_status = false;
  Reading reading;
};

struct FieldReport {
  NodeId node;
  std::string track;
  std::uint64_t life = 0;
  std::uint64_t answers = 0;
  std::uint64_t outputs_number = 0;
  std::optional<Outputs> outputs;
  Seconds wake_after = kInfinity;
  Alarms alarms;
  std::uint64_t sent = 0;
  std::uint64_t heard = 0;
  std::uint64_t published = 0;
  std::optional<Status> status;
};

struct Heartbeat {};
inline constexpr Seconds kSlowHeartbeat = 15;

struct Mark {
  NodeId node;
  std::uint64_t life = 0;
  std::uint64_t published = 0;
  bool running = false;
};

struct Cut {
  std::uint64_t number = 0;
  std::vector<Mark> marks;
};

struct Telemetry {
  using Body = std::variant<Heartbeat, Cut, BoxStatus, TrainStatus, Event>;

  std::optional<NodeId> node;
  std::string track;
  std::uint64_t life = 0;
  std::uint64_t sequence = 0;
  std::uint64_t oldest = 1;
  Seconds time = 0;
  Body body;
  bool may_slow = false;
};

struct Receipt {
  std::uint64_t resend_from = 0;
  std::uint64_t judged = 0;
  std::vector<Finding> violations;
  std::vector<Finding> gaps;
  bool heard = false;
};

}  // namespace railmesh::wire
