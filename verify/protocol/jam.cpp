#include "verify/protocol/jam.hpp"

#include <fmt/format.h>

namespace railmesh::verify {
namespace {

std::string segments_in_words(const Scenario& scenario, const std::vector<SegmentId>& segments) {
  std::vector<std::string_view> names;
  for (const SegmentId segment : segments) {
    if (!contains(names, scenario[segment].name)) names.push_back(scenario[segment].name);
  }
  return fmt::format("{}", fmt::join(names, ", "));
}

// As far as the train itself knows.
Wait wait_of(const TrainModel& model, const TrainNode& node) {
  if (node.blank()) return {WaitReason::not_commissioned};
  const tcc::Progress& progress = node.state.progress;
  const Stride& next = model.place_of(node).next;
  Wait wait{WaitReason::no_answer};
  if (progress.asking) {
    const Claim& claim = model.journey().claims[progress.claims];
    wait = {claim.segment ? WaitReason::reservation : WaitReason::lock, claim.box, claim.segment};
  }
  if (next.kind == Stride::Kind::front && next.gate < model.journey().stages[progress.stages - 1].gates_end) {
    if (const auto box = tcc::unconfirmed(model.config().scenario->network, node.state,
                                          tcc::entry_at(model.journey().gates[next.gate]), 0))
      wait = {WaitReason::confirmation, box};
  }
  if (const auto link = wait.box ? tcc::find_link(node.state, *wait.box) : std::nullopt) {
    const tcc::Contact& contact = node.state.contacts[*link];
    if (!contact.answered) wait.reason = WaitReason::no_answer;
    wait.obstacle = contact.obstacle;
    wait.train = contact.blocker;
  }
  return wait;
}

template <typename Id>
void mark(std::vector<Id>& list, std::optional<Id> id) {
  if (id && !contains(list, *id)) list.push_back(*id);
}

}  // namespace

Finding describe_jam(const Line& line, const World& world, std::span<const TrainId> trains) {
  const Scenario& scenario = line.scenario;
  Finding finding{.rule = "deadlock", .trains = {trains.begin(), trains.end()}};
  std::vector<std::string> parts;
  for (const TrainId train : trains) {
    const Wait wait = wait_of(line.trains[train], line.at(world, train));
    const std::vector<SegmentId>& under = line.place_of(world, train).segments;
    const std::string where = under.empty() ? "at its portal" : "on " + segments_in_words(scenario, under);
    parts.push_back(fmt::format("{}, {}, {}", scenario[train].name, where, describe(scenario, wait)));
    for (const SegmentId segment : under) mark(finding.segments, std::optional(segment));
    mark(finding.segments, wait.segment);
    mark(finding.boxes, wait.box);
    mark(finding.trains, wait.train);
  }
  finding.text = fmt::format("{} can never go on: {}",
                             trains.size() == 1 ? "a train" : fmt::format("{} trains", trains.size()),
                             fmt::join(parts, "; "));
  return finding;
}

}  // namespace railmesh::verify
