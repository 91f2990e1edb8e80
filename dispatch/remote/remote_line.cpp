#include "dispatch/remote/remote_line.hpp"

#include <atomic>
#include <thread>

#include "runtime/journal/journal.hpp"

namespace railmesh::dispatch {
namespace {

template <typename Ask>
auto ask_all(std::span<const NodeId> nodes, Ask ask) {
  constexpr std::size_t kAtOnce = 32;
  std::vector<std::invoke_result_t<Ask, NodeId>> answers(nodes.size());
  std::atomic<std::size_t> next = 0;
  std::vector<std::jthread> askers;
  while (askers.size() < std::min(kAtOnce, nodes.size())) {
    askers.emplace_back([&] {
      for (std::size_t i = next++; i < nodes.size(); i = next++) answers[i] = ask(nodes[i]);
    });
  }
  askers.clear();
  return answers;
}

}  // namespace

std::optional<wire::Status> RemoteLine::reliable_status(NodeId node) {
  auto [answer, why] = client_.status(node);
  // A node that cannot use its journal does not know what it will hold once it can.
  if (answer && !wire::alarms_of(answer->status)[index(Alarm::journal_failure)]) return answer->status;
  silences_[node] = answer ? answer->trouble : why;
  return std::nullopt;
}

std::optional<Refusal> RemoteLine::send_to(NodeId node, const wire::Command& command, const std::string& by) {
  auto [result, why] = client_.command(node, command, by);
  if (result) return result->refusal;
  silences_[node] = why;
  return std::nullopt;
}

std::vector<runtime::Answer<wire::NodeStatus>> RemoteLine::survey(std::span<const NodeId> nodes) const {
  return ask_all(nodes, [this](NodeId node) { return client_.status(node); });
}

std::vector<runtime::Answer<RemoteLine::Log>> RemoteLine::logs(std::span<const NodeId> nodes) const {
  return ask_all(nodes, [this](NodeId node) -> runtime::Answer<Log> {
    for (Log log;;) {
      const auto [page, why] = client_.commands(node, log.empty() ? 0 : log.back().number);
      if (!page) return {.why = why};
      log.insert(log.end(), page->commands.begin(), page->commands.end());
      if (page->commands.size() < runtime::kCommandsInPage || log.size() >= runtime::kCommandsKept)
        return {log};
    }
  });
}

}  // namespace railmesh::dispatch
