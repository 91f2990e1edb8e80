// Blocks and temporary limits. Both ends of a segment keep them, and they matter to the trains that hold it.

#include <fmt/core.h>

#include <set>

#include "dispatch/procedure.hpp"

namespace railmesh::dispatch {
namespace {

template <typename Command>
void at_both_ends(const Procedure& procedure, SegmentId segment, Command command) {
  Procedure::for_all_that_answer(procedure.desk.scenario.network.end_boxes(segment), [&](BoxId end) {
    command.track = procedure.track(end, segment);
    procedure.send(end, command);
  });
}

std::vector<TrainId> holders_of(const Procedure& procedure, SegmentId segment) {
  std::set<TrainId> holders;
  for (const BoxId end : procedure.desk.scenario.network.end_boxes(segment)) {
    const BoxStatus status = procedure.status(end);
    for (const Record& record : status.records) {
      if (record.held.reserved[procedure.track(end, segment)] != Direction::none)
        holders.insert(record.train);
    }
  }
  return {holders.begin(), holders.end()};
}

// One that no longer wants the segment need not hear, and a blank one will not move until it has.
bool has_yet_to_hear(const Scenario& scenario, const LimitNotice& notice, const TrainStatus& status) {
  bool wants_it = false;
  for (std::size_t i = 0; i < status.links.size(); ++i) {
    const Link& link = status.links[i];
    const auto before = notice.before.find(link.box);
    if (before == notice.before.end()) continue;
    const Track track = *scenario[link.box].track_of(notice.segment);
    wants_it |= link.wants.claims.reserved[track] != Direction::none;
    if (status.revisions[i] > before->second && link.limits[track] == notice.speed) return false;
  }
  return wants_it && !status.retired;
}

}  // namespace

std::vector<TrainId> block(const Procedure& procedure, SegmentId segment, bool blocked) {
  at_both_ends(procedure, segment, SetBlocked{.blocked = blocked});
  return blocked ? holders_of(procedure, segment) : std::vector<TrainId>{};
}

LimitNotice limit(const Procedure& procedure, SegmentId segment, std::optional<Speed> speed) {
  LimitNotice notice{.segment = segment, .speed = speed.value_or(kInfinity)};
  for (const BoxId end : procedure.desk.scenario.network.end_boxes(segment)) {
    if (const auto status = procedure.desk.line.status(end)) notice.before[end] = status->revision;
  }
  at_both_ends(procedure, segment, SetLimit{.limit = speed});
  if (speed) notice.unheard = holders_of(procedure, segment);
  return notice;
}

void follow_up_limit(const Desk& desk, Result& result) {
  if (!result.notice) return;
  std::erase_if(result.notice->unheard, [&](TrainId train) {
    const std::optional<TrainStatus> status = desk.line.status(train);
    return status && !has_yet_to_hear(desk.scenario, *result.notice, *status);
  });
  if (result.notice->unheard.empty()) result.notice.reset();
}

void prompt_unheard(const Desk& desk, const LimitNotice& notice, const std::string& by) {
  for (const TrainId train : notice.unheard) {
    for (const auto& [box, revision] : notice.before) desk.line.send(train, Recite{box}, by);
  }
}

std::vector<std::string> describe_holders(const Desk& desk, SegmentId segment,
                                          std::span<const TrainId> holders) {
  std::vector<std::string> lines;
  for (const TrainId train : holders) {
    const std::optional<TrainStatus> status = desk.line.status(train);
    const bool is_on = status && status->commissioned && status->segment == segment;
    lines.push_back(
        fmt::format(fmt::runtime(is_on ? "{0} is on {1}, and the block does not stop it"
                                       : "{0} holds {1}, so it may be on it or still run onto it"),
                    desk.scenario[train].name, desk.scenario[segment].name));
  }
  return lines;
}

}  // namespace railmesh::dispatch
