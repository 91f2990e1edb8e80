#include "interchange/lateness.hpp"

#include <fmt/core.h>

#include "simulator/memory/memory_controllers.hpp"

namespace railmesh::importers {
namespace {

constexpr Seconds kOnTime = 180;
constexpr std::size_t kMostStopsSimulated = 50'000;

struct Departure {
  Seconds late = 0;
  TrainId train{};
  std::uint32_t stop = 0;
};

class DepartureWatch : public Observer {
 public:
  explicit DepartureWatch(const Scenario& scenario) : scenario_(scenario) {}

  void on_event(Seconds time, const Event& event) override {
    const auto* call = std::get_if<Called>(&event);
    if (call == nullptr || !call->departs) return;
    if (const Seconds due = scenario_[call->train].stops[call->stop].depart; due > 0)
      departures.push_back({std::max(0.0, time - due), call->train, call->stop});
  }

  std::vector<Departure> departures;

 private:
  const Scenario& scenario_;
};

std::string delay_text(Seconds late) {
  return late < 120 ? fmt::format("{:.0f} s", late) : fmt::format("{:.0f} minutes", late / 60);
}

}  // namespace

std::string lateness_note(const Scenario& scenario) {
  std::size_t stops = 0;
  for (const Train& train : scenario.trains) stops += train.stops.size();
  if (stops > kMostStopsSimulated)
    return fmt::format("Did not try how late the day runs, since it has over {} calls; run railmesh sim.",
                       kMostStopsSimulated);

  DepartureWatch watch(scenario);
  const Verdict verdict = simulator::simulate(scenario, make_plan(scenario), 1, {&watch}).verdict;
  if (verdict != Verdict::ok)
    return fmt::format(
        R"(A trial run of the day ended "{}", so it cannot keep time; railmesh sim shows where.)",
        name_of(verdict));
  std::vector<Departure>& departures = watch.departures;
  if (departures.empty()) return "A trial run of the day had no timed departure, so none was late.";
  std::ranges::stable_sort(departures, {}, &Departure::late);
  const Departure& worst = departures.back();
  return fmt::format(
      "In a trial run of the day, {} of {} departures were on time (within {} s). The median was {} late, "
      "and the worst {}: train {} at {}.",
      std::ranges::upper_bound(departures, kOnTime, {}, &Departure::late) - departures.begin(),
      departures.size(), kOnTime, delay_text(departures[departures.size() / 2].late), delay_text(worst.late),
      scenario[worst.train].name, scenario[worst.train].stops[worst.stop].name);
}

}  // namespace railmesh::importers
