#include "simulator/progress_watch.hpp"

#include <fmt/format.h>

#include <map>

namespace railmesh::simulator {
namespace {

// Long enough for messages in flight to land.
constexpr Seconds kSettling = 60;

// Where no ring of waiting trains proves it, a line that has been dead still for this long is stuck: a
// node is down for good, say. The operator gets time for a few remedies in a row on top.
constexpr Seconds kPatience = 3600;
constexpr int kRemediesInARow = 4;

constexpr std::size_t kMostNamed = 12;

// Whether the holder will keep what the waiter asks for until the holder itself moves.
bool stands_in_the_way(const Scenario& scenario, const TrainStatus& holder, const Wait& wait) {
  const auto link = std::ranges::find(holder.links, *wait.box, &Link::box);
  return link != holder.links.end() &&
         link->held.reserved[*scenario[*wait.box].track_of(*wait.segment)] != Direction::none;
}

}  // namespace

void ProgressWatch::ring_bell() {
  bell_ = context_.agenda.now();
  for (const TrainId train : context_.scenario.trains.ids())
    calls_at_bell_.push_back(context_.world[train].calls());
}

bool ProgressWatch::done(TrainId train) const {
  const Vehicle& vehicle = context_.world[train];
  if (vehicle.finished_at()) return true;
  if (!bell_) return false;
  if (context_.scenario.must_finish)
    return context_.scenario[train].repeat && vehicle.calls() > calls_at_bell_[train];
  return vehicle.last_moved() >= *bell_ || (vehicle.calls() == 0 && context_.scenario[train].depart > *bell_);
}

bool ProgressWatch::all_done() const {
  while (first_not_done_ < context_.scenario.trains.size() && done(static_cast<TrainId>(first_not_done_)))
    ++first_not_done_;
  return first_not_done_ == context_.scenario.trains.size();
}

Seconds ProgressWatch::idle_for(TrainId train) const {
  const Vehicle& vehicle = context_.world[train];
  return context_.agenda.now() - std::max({vehicle.last_moved(), vehicle.ready_at(), last_expected_});
}

std::optional<Finding> ProgressWatch::find_stuck() const {
  std::vector<TrainId> waiting;
  Seconds all_idle = kInfinity;
  for (const TrainId train : context_.scenario.trains.ids()) {
    const std::optional<Seconds> finished = context_.world[train].finished_at();
    all_idle = std::min(all_idle, finished ? context_.agenda.now() - *finished : idle_for(train));
    if (!done(train) && idle_for(train) >= kSettling) waiting.push_back(train);
  }
  if (waiting.empty() || (all_idle < kSettling && !bell_)) return std::nullopt;
  if (const auto trains = deadlocked(waiting); !trains.empty()) return explain(trains);

  // While other trains run, one may have to wait for each of them in turn.
  const Seconds patience = kPatience + kRemediesInARow * context_.scenario.settings.operator_delay;
  if (all_idle < patience) {
    std::erase_if(waiting, [&](TrainId train) {
      return idle_for(train) < patience * (context_.scenario.trains.size() + 1);
    });
  }
  if (waiting.empty()) return std::nullopt;
  return explain(waiting);
}

// Those that wait for a segment which a finished train holds, or another of them.
std::vector<TrainId> ProgressWatch::deadlocked(const std::vector<TrainId>& trains) const {
  std::map<TrainId, TrainId> waits_for;
  for (const TrainId train : trains) {
    const std::optional<TrainStatus> status = line_.status(train);
    if (!status || status->go || status->wait.reason != WaitReason::reservation || !status->wait.train)
      continue;
    const TrainId blocker = *status->wait.train;
    const std::optional<TrainStatus> holder = line_.status(blocker);
    const bool leaving = context_.world[blocker].presence() == Body::Presence::gone;
    if (holder && !leaving && stands_in_the_way(context_.scenario, *holder, status->wait))
      waits_for[train] = blocker;
  }
  const auto may_be_freed = [&](const auto& wait) {
    return !waits_for.contains(wait.second) && !context_.world[wait.second].finished_at();
  };
  while (std::erase_if(waits_for, may_be_freed) > 0) {
  }
  const auto stuck = std::views::keys(waits_for);
  return {stuck.begin(), stuck.end()};
}

Finding ProgressWatch::explain(const std::vector<TrainId>& trains) const {
  const Scenario& scenario = context_.scenario;
  Finding finding{.rule = "deadlock",
                  .time = bell_ && !scenario.must_finish ? *bell_ : context_.agenda.now(),
                  .trains = trains};
  std::vector<std::string> reasons;
  for (const TrainId train : trains) {
    const std::vector<SegmentId> segments = context_.world[train].position().segments;
    finding.segments.insert(finding.segments.end(), segments.begin(), segments.end());
    if (reasons.size() == kMostNamed) continue;
    const std::optional<TrainStatus> status = line_.status(train);
    reasons.push_back(
        fmt::format("{} {} {}", scenario[train].name,
                    segments.empty() ? "outside the line" : "on " + scenario[segments.back()].name,
                    status ? describe(scenario, status->wait) : "does not answer"));
  }
  if (trains.size() > kMostNamed) reasons.push_back(fmt::format("and {} more", trains.size() - kMostNamed));
  finding.text = fmt::format("{} can never move again: {}",
                             trains.size() == 1 ? "a train" : fmt::format("{} trains", trains.size()),
                             fmt::join(reasons, "; "));
  return finding;
}

}  // namespace railmesh::simulator
