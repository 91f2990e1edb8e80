#include "runtime/net/publisher.hpp"

#include "proto/codec.hpp"
#include "runtime/log.hpp"
#include "runtime/security/fingerprint.hpp"

namespace railmesh::runtime {
namespace {

constexpr Seconds kAnswerWithin = 10;

}  // namespace

std::uint64_t new_life() {
  return static_cast<std::uint64_t>(unix_time() * 1e6);
}

Publisher::Publisher(Loop& loop, const Peer& monitor, const Keys& keys, const Scenario& scenario,
                     const Source& source, std::function<void(wire::Receipt)> on_receipt)
    : scenario_(scenario),
      header_{source.node, track_fingerprint(scenario), source.life},
      capacity_(source.backlog),
      on_receipt_(std::move(on_receipt)),
      dealer_(loop, monitor, keys, [this](std::string_view bytes) { hear(bytes); }),
      heartbeat_(loop.every(kHeartbeat, [this] { keep_pace(); })) {
  header_.may_slow = true;
}

void Publisher::publish(wire::Telemetry::Body body, Seconds time) {
  if (backlog_.size() == capacity_) {
    backlog_.pop_front();
    ++header_.oldest;
  }
  ++header_.sequence;
  header_.time = time;
  header_.body = std::move(body);
  dealer_.send(backlog_.emplace_back(wire::encode(header_)));
}

void Publisher::beat(wire::Telemetry::Body body, Seconds time) {
  header_.time = time;
  header_.body = std::move(body);
  dealer_.send(wire::encode(header_));
}

void Publisher::keep_pace() {
  const Seconds since = real_time() - beaten_at_;
  if (slow_ && !answered_ && since > kAnswerWithin) {
    log_sparingly("monitor_lost", {{"why", "it does not answer a heartbeat"}});
    dealer_.redial();
  }
  slow_ &= dealer_.connected();
  // Heartbeats that queued for a connection would all go out at once, and say nothing.
  if (!dealer_.connected() || (slow_ && since < wire::kSlowHeartbeat - kHeartbeat / 2)) return;
  answered_ = false;
  beaten_at_ = real_time();
  beat();
}

void Publisher::hear(std::string_view bytes) {
  auto receipt = wire::decode<wire::Receipt>(bytes, scenario_);
  if (!receipt) return;
  if (receipt->heard) slow_ = answered_ = true;
  if (receipt->resend_from >= header_.oldest && receipt->resend_from <= header_.sequence) {
    const std::size_t first = receipt->resend_from - header_.oldest;
    const std::size_t end = std::min<std::size_t>(backlog_.size(), first + kZeromqQueue / 4);
    for (std::size_t i = first; i < end; ++i) dealer_.send(backlog_[i]);
  }
  if (receipt->resend_from > 0) beat();  // from which the monitor sees what it still lacks, or cannot have
  if (on_receipt_) on_receipt_(std::move(*receipt));
}

}  // namespace railmesh::runtime
