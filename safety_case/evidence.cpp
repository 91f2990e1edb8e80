#include "safety_case/evidence.hpp"

#include <fmt/format.h>

#include "formats/scenario_file.hpp"
#include "formats/text.hpp"
#include "simulator/campaign/campaign.hpp"
#include "simulator/memory/memory_controllers.hpp"
#include "verify/layouts/verify_layout.hpp"
#include "verify/logic/advice.hpp"
#include "verify/logic/verify_logic.hpp"
#include "verify/protocol/verify.hpp"

namespace railmesh::safety_case {
namespace {

constexpr std::size_t kFailuresShown = 5;

Status status_of(rules::Outcome outcome) {
  switch (outcome) {
    case rules::Outcome::passed: return Status::holds;
    case rules::Outcome::failed: return Status::fails;
    case rules::Outcome::vacuous: return Status::unsupported;
    case rules::Outcome::unknown: return Status::unknown;
  }
  return Status::fails;
}

Status status_of(Verdict verdict) {
  if (verdict == Verdict::ok) return Status::holds;
  return verdict == Verdict::unknown ? Status::unknown : Status::fails;
}

const rules::RuleResult& result_of(const std::string& id, const rules::CheckResult& checked,
                                   const Source& where) {
  std::vector<std::string_view> known;
  for (const rules::RuleResult& result : checked.rules) {
    if (result.rule.id == id) return result;
    known.push_back(result.rule.id);
  }
  throw InputError(where, fmt::format("there is no rule {}; {}", in_quotes(id), suggestion(id, known)));
}

std::string sentence_for(const rules::RuleResult& result) {
  return fmt::format("Rule {}, {}: {}. {}", result.rule.id, name_of(result.outcome), result.tally(),
                     result.rule.about);
}

std::string file_name(const Scenario& scenario) {
  return std::filesystem::path(scenario.source.file).filename();
}

verify::Limits limits_of(const SearchEvidence& evidence) {
  verify::Limits limits;
  limits.states = evidence.max_states.value_or(limits.states);
  limits.seconds = evidence.max_seconds.value_or(limits.seconds);
  return limits;
}

// A search of a layout and one of the protocol give their results in the same shape.
template <typename Result>
Judgement judgement_of(const Result& result, const Scenario& scenario, std::string_view bounds) {
  Judgement judgement{status_of(result.verdict)};
  judgement.results = {fmt::format("Search of {} ({}): {} after {} states.", file_name(scenario), bounds,
                                   name_of(result.verdict), result.extent.states)};
  for (const auto& example : result.counter_examples)
    judgement.counterexamples.push_back({example.finding, example.steps});
  return judgement;
}

// A campaign keeps only the words of a failure. Its shrunk scenario, run again, also tells us where.
web::Counterexample replayed(const campaign::Failure& failure) {
  const Scenario shrunk = read_scenario(failure.scenario);
  const simulator::Outcome outcome =
      simulator::simulate(shrunk, make_plan(shrunk), shrunk.seed.value_or(failure.trial.seed));
  web::Counterexample example{outcome.violations.empty() ? Finding{failure.trial.rule, failure.trial.text}
                                                         : outcome.violations.front()};
  example.finding.trains.clear();  // shrinking may have numbered them anew
  for (const Fault& fault : shrunk.faults) {
    example.story.push_back(fmt::format("At {}, {} strikes {}.", clock_time(fault.at), name_of(fault.kind),
                                        shrunk.name_of(fault.target)));
  }
  example.story.push_back(fmt::format("The run with seed {} ends {}. To see it: railmesh sim {}",
                                      failure.trial.seed, name_of(failure.trial.verdict),
                                      failure.scenario.string()));
  return example;
}

}  // namespace

void check_applies(const Evidence& evidence, const Scenario& scenario, const Source& where) {
  const auto* search = std::get_if<SearchEvidence>(&evidence.method);
  const bool searches_layout = search != nullptr && scenario.interlocking;
  if (searches_layout && search->crashes + search->cancels + search->wipes > 0) {
    throw InputError(where,
                     R"(a signalled layout has no controllers; leave out "crashes", "cancels" and "wipes")");
  }
  if (!searches_layout && !std::holds_alternative<RuleEvidence>(evidence.method) && scenario.trains.empty()) {
    throw InputError(where,
                     fmt::format(R"({} has no trains, so this would show nothing; name another "scenario")",
                                 scenario.source.file));
  }
}

void check_applies(const Evidence& evidence, const logic::Logic& logic, const Source& where) {
  const auto& search = std::get<SearchEvidence>(evidence.method);
  if (search.crashes + search.cancels + search.wipes > 0)
    throw InputError(where, R"(a logic has no trains or radio; leave out "crashes", "cancels" and "wipes")");
  logic::check_has_processes(logic);
}

Judgement judge(const RuleEvidence& evidence, const rules::CheckResult& checked, const Source& where) {
  Judgement judgement{Status::holds};
  for (const std::string& id : evidence.ids) {
    const rules::RuleResult& result = result_of(id, checked, where);
    judgement.status = std::max(judgement.status, status_of(result.outcome));
    judgement.results.emplace_back(trimmed(sentence_for(result)));
    for (const Finding& finding : result.findings) judgement.counterexamples.push_back({finding});
  }
  return judgement;
}

Judgement judge(const SearchEvidence& evidence, const Scenario& scenario) {
  if (scenario.interlocking) {
    const layouts::Result result = layouts::verify_layout(scenario, {limits_of(evidence)});
    return judgement_of(result, scenario, "any number of trains");
  }
  const verify::Result result = verify::verify_protocol(
      scenario, make_plan(scenario),
      {.faults = {.crashes = evidence.crashes, .cancels = evidence.cancels, .wipes = evidence.wipes},
       .limits = limits_of(evidence)});
  std::string bounds = fmt::format("crashes {}, cancels {}", evidence.crashes, evidence.cancels);
  if (evidence.wipes > 0) bounds += fmt::format(", wipes {}", evidence.wipes);
  return judgement_of(result, scenario, bounds);
}

Judgement judge(const SearchEvidence& evidence, const logic::Logic& logic) {
  const logic::Result result = logic::verify_logic(logic, limits_of(evidence));
  Judgement judgement{status_of(result.verdict)};
  if (logic.requirements.empty() || !result.advice.empty())
    judgement.status = std::max(judgement.status, Status::unsupported);
  judgement.results = {fmt::format("Search of the logic {} (requirements {}): {} after {} states.",
                                   std::filesystem::path(logic.files.front()).filename().string(),
                                   logic.requirements.size(), name_of(result.verdict), result.extent.states)};
  for (const std::vector<Finding>& advice : {result.advice, logic::advice_on(logic)}) {
    for (const Finding& one : advice)
      judgement.results.push_back(fmt::format("Advice, {}: {}.", one.rule, one.text));
  }
  if (result.story) judgement.counterexamples.push_back({*result.story->finding, result.story->steps()});
  return judgement;
}

Judgement judge(const CampaignEvidence& evidence, const Scenario& scenario) {
  campaign::Options options{.runs = evidence.runs, .first_seed = evidence.seed};
  if (!evidence.faults.empty()) options.kinds = evidence.faults;
  const campaign::Summary summary = campaign::run_campaign(scenario, options);
  std::uint64_t faults = 0;
  for (const campaign::KindTally& kind : summary.faults) faults += kind.tried;

  Judgement judgement{status_of(summary.verdict())};
  if (faults == 0) judgement.status = std::max(judgement.status, Status::unsupported);
  judgement.results = {fmt::format(
      "Campaign on {}: {} runs from seed {}, with {} faults in {:.0f} simulated hours; {} unsafe, {} stuck.",
      file_name(scenario), summary.runs, evidence.seed, faults, summary.simulated / 3600, summary.unsafe,
      summary.stuck)};
  for (const campaign::Failure& failure : summary.failures | std::views::take(kFailuresShown)) {
    judgement.counterexamples.push_back(replayed(failure));
  }
  return judgement;
}

}  // namespace railmesh::safety_case
