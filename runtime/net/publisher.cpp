#include "runtime/net/publisher.hpp"

#include "proto/codec.hpp"
#include "runtime/security/fingerprint.hpp"

namespace railmesh::runtime {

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
      heartbeat_(loop.every(kHeartbeat, [this] { beat(); })) {}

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

void Publisher::hear(std::string_view bytes) {
  auto receipt = wire::decode<wire::Receipt>(bytes, scenario_);
  if (!receipt) return;
  if (receipt->resend_from >= header_.oldest && receipt->resend_from <= header_.sequence) {
    const std::size_t first = receipt->resend_from - header_.oldest;
    const std::size_t end = std::min<std::size_t>(backlog_.size(), first + kZeromqQueue / 4);
    for (std::size_t i = first; i < end; ++i) dealer_.send(backlog_[i]);
  }
  if (receipt->resend_from > 0) beat();  // from which the monitor sees what it still lacks, or cannot have
  if (on_receipt_) on_receipt_(std::move(*receipt));
}

}  // namespace railmesh::runtime
