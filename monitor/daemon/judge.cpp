#include "monitor/daemon/judge.hpp"

#include <fmt/core.h>

namespace railmesh::monitor {
namespace {

constexpr std::size_t kMostWaiting = 10'000;  // reports of one source
constexpr std::size_t kMostCuts = 64;
constexpr Seconds kCutPatience = 3;

wire::Status status_in(wire::Telemetry& message) {
  if (auto* box = std::get_if<BoxStatus>(&message.body)) return std::move(*box);
  return std::move(std::get<TrainStatus>(message.body));
}

}  // namespace

Judge::Judge(const Scenario& scenario, bool simulated, Clerk& clerk)
    : scenario_(scenario),
      simulated_(simulated),
      clerk_(clerk),
      monitor_(scenario, simulated ? kSimulatedSkew : kDeployedSkew) {
  for (const NodeId node : scenario.nodes()) nodes_[node];
}

void Judge::take(wire::Telemetry message, Seconds now) {
  const std::optional<NodeId> node = message.node;
  Source& source = node ? nodes_[*node] : world_;
  source.heard_at = now;
  source.missed = false;
  const auto [is_next, lost, resend_from] = source.sequencer.take(message, now);
  if (lost > 0) report_gap(node, simulated_ ? simulated_time_ : now, fmt::format("lost {} reports", lost));
  const bool may_slow = message.may_slow && !simulated_;
  source.patience = kSilence + (may_slow ? wire::kSlowHeartbeat : 0);
  const bool answer = may_slow && std::holds_alternative<wire::Heartbeat>(message.body);
  if (resend_from > 0 || answer) clerk_.reply(node, {.resend_from = resend_from, .heard = answer});

  if (std::holds_alternative<wire::Cut>(message.body)) {
    if (cuts_.size() == kMostCuts) cuts_.pop_front();  // a later cut covers an earlier one
    cuts_.push_back(std::move(message));
  } else if (is_next && !simulated_) {
    source.latest = status_in(message);
  } else if (is_next) {
    source.waiting.push_back(std::move(message));
    if (node && source.waiting.size() > kMostWaiting) source.waiting.pop_front();
  }

  if (simulated_) {
    judge_cuts(now);
  } else if (source.sequencer.caught_up()) {
    is_next || source.silent ? feed(*node, source, now) : confirm(source, now);
  }
}

void Judge::tick(Seconds now) {
  if (simulated_) return judge_cuts(now);
  for (auto& [node, source] : nodes_) {
    if (!source.heard_at) source.heard_at = now;
    if (source.missed || now < *source.heard_at + source.patience) continue;
    source.missed = true;
    report_gap(node, now, "is silent, and is not checked until it is heard again");
    leave_out(node, source, now);
  }
  judge(now);
}

void Judge::judge_cuts(Seconds now) {
  const auto awaited = [&](const wire::Mark& mark) {
    const Source& source = nodes_[mark.node];
    return mark.running && !source.missed && !source.sequencer.has(mark.life, mark.published);
  };
  for (; !cuts_.empty(); cuts_.pop_front(), cut_due_since_ = kInfinity) {
    const wire::Telemetry& front = cuts_.front();
    const auto& cut = std::get<wire::Cut>(front.body);
    feed_events(front.sequence);
    if (!world_.sequencer.has(front.life, front.sequence)) return;
    cut_due_since_ = std::min(cut_due_since_, now);
    if (now < cut_due_since_ + kCutPatience && std::ranges::any_of(cut.marks, awaited)) return;

    simulated_time_ = front.time;
    for (const wire::Mark& mark : cut.marks) {
      if (awaited(mark)) {
        nodes_[mark.node].missed = true;
        report_gap(mark.node, front.time, "is late with its reports, and is not checked until they come");
      }
      feed_statuses(mark, front.time);
    }
    judge(front.time);
    verdict_.judged = cut.number;
    clerk_.reply(std::nullopt, std::exchange(verdict_, {}));
  }
  feed_events(UINT64_MAX);
}

void Judge::feed_events(std::uint64_t up_to) {
  auto& waiting = world_.waiting;
  for (; !waiting.empty() && (waiting.front().sequence <= up_to || waiting.size() > kMostWaiting);
       waiting.pop_front()) {
    monitor_.see(waiting.front().time, std::get<Event>(waiting.front().body));
  }
}

void Judge::feed_statuses(const wire::Mark& mark, Seconds time) {
  Source& source = nodes_[mark.node];
  auto& waiting = source.waiting;
  bool changed = false;
  while (!waiting.empty() &&
         std::tie(waiting.front().life, waiting.front().sequence) <= std::tie(mark.life, mark.published)) {
    source.latest = status_in(waiting.front());
    waiting.pop_front();
    changed = true;
  }
  if (!source.sequencer.has(mark.life, mark.published)) return leave_out(mark.node, source, time);
  if (changed || source.silent) return feed(mark.node, source, time);
  if (mark.running) confirm(source, time);
}

// The node's last status still holds. The monitor blames nobody whom it has not heard lately.
void Judge::confirm(const Source& source, Seconds time) {
  if (!source.latest) return;
  if (const auto* box = std::get_if<BoxStatus>(&*source.latest))
    return monitor_.see(time, box->box, box->commissioned, {});
  monitor_.see(time, std::get<TrainStatus>(*source.latest));
}

void Judge::feed(NodeId node, Source& source, Seconds time) {
  if (!source.latest) return;
  if (std::exchange(source.silent, false)) clerk_.on_silence(time, node, false);
  std::visit([&](const auto& status) { monitor_.see(time, status); }, *source.latest);
  clerk_.on_status(time, *source.latest);
}

// What it last said may no longer be true, so the monitor is to know as little of it as of a blank node.
void Judge::leave_out(NodeId node, Source& source, Seconds time) {
  if (std::exchange(source.silent, true)) return;
  clerk_.on_silence(time, node, true);
  std::visit([&](auto id) { monitor_.see(time, id, false, {}); }, node);
}

void Judge::report_gap(std::optional<NodeId> source, Seconds time, std::string_view what) {
  const Finding gap{"telemetry-gap",
                    fmt::format("{} {}", source ? scenario_.name_of(*source) : "the world", what), time};
  clerk_.on_gap(gap);
  if (simulated_ && verdict_.gaps.size() < nodes_.size()) verdict_.gaps.push_back(gap);
}

void Judge::judge(Seconds time) {
  for (Finding& finding : monitor_.judge(time)) {
    clerk_.on_violation(finding);
    if (simulated_) verdict_.violations.push_back(std::move(finding));
  }
}

}  // namespace railmesh::monitor
