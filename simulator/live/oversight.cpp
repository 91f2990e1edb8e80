#include "simulator/live/oversight.hpp"

#include <fmt/core.h>

namespace railmesh::live {
namespace {

constexpr std::size_t kEventsKept = 200'000;  // from which a restarted monitor learns where things are
constexpr std::size_t kForwardedKept = 64;
constexpr std::uint64_t kOnlyLife = 1;  // the monitor never outlives the world
constexpr Seconds kMonitorPatience = 20;
constexpr Seconds kRepeatCut = 0.5;

}  // namespace

Oversight::Oversight(runtime::Loop& loop, Commons& commons, const Nodes& nodes)
    : commons_(commons),
      nodes_(nodes),
      service_("The monitor", commons.run_folder.monitor(), commons.options.notify),
      publisher_(loop, {commons.run_folder.monitor().config.listen}, {}, commons.scenario,
                 {std::nullopt, kOnlyLife, kEventsKept},
                 [this](const wire::Receipt& receipt) { hear(receipt); }) {
  for (const NodeId node : commons.options.external) {
    if (commons.run_folder.relay()) continue;  // then its configuration is ours, and names our monitor
    proxies_.try_emplace(node, loop, runtime::Peer{commons.run_folder.monitor().config.listen},
                         runtime::Keys{}, commons.scenario,
                         runtime::Publisher::Source{node, kOnlyLife, kForwardedKept});
  }
}

void Oversight::witness(const Event& event) {
  publisher_.publish(event, commons_.context != nullptr ? commons_.context->agenda.now() : 0);
}

void Oversight::forward(const wire::Status& status) {
  const auto proxy = proxies_.find(wire::node_of(status));
  if (proxy != proxies_.end()) std::visit([&](const auto& either) { proxy->second.publish(either); }, status);
}

void Oversight::cut(Seconds time) {
  sent_at_ = runtime::real_time();
  if (judged_ == cut_.number) owing_since_ = sent_at_;
  cut_ = {cut_.number + 1};
  cut_time_ = time;
  for (const auto& [id, node] : nodes_) {
    const auto proxy = proxies_.find(id);
    if (proxy == proxies_.end()) {
      cut_.marks.push_back(node.mark());
    } else {  // one that is out of reach may have moved on, so its mark is one that nobody can meet
      cut_.marks.push_back(
          {id, kOnlyLife, proxy->second.published() + (node.responsive() ? 0 : 1), node.responsive()});
    }
  }
  publisher_.beat(cut_, time);
}

void Oversight::look_after() {
  service_.look_after();
}

bool Oversight::keeps_waiting(Seconds real_time) {
  if (cut_.number <= judged_ + most_ahead_ || !service_.pid() || service_.stopped()) return false;
  if (real_time > sent_at_ + kRepeatCut) {  // the monitor may have died with it
    publisher_.beat(cut_, cut_time_);
    sent_at_ = real_time;
  }
  return real_time < owing_since_ + kMonitorPatience;
}

void Oversight::insist() {
  most_ahead_ = 0;
  if (service_.stopped()) service_.set_down(true);
  service_.set_down(false);
  owing_since_ = runtime::real_time();
}

void Oversight::conclude() {
  if (judged_ == cut_.number) return;
  // "No violation" from a monitor that has not looked would be a lie.
  throw std::runtime_error(
      fmt::format("the monitor gave no verdict on the run: {}", service_.installation().last_words()));
}

void Oversight::hear(const wire::Receipt& receipt) {
  owing_since_ = runtime::real_time();
  service_.greets(UINT64_MAX);
  judged_ = std::max(judged_, receipt.judged);
  if (commons_.context == nullptr) return;
  simulator::RunContext& context = *commons_.context;
  for (const Finding& violation : receipt.violations) {
    if (reported_.emplace(violation.text, violation.time).second) context.reports.on_violation(violation);
  }
  for (const Finding& gap : receipt.gaps) context.reports.on_event(context.agenda.now(), AlarmRaised{gap});
}

}  // namespace railmesh::live
