#include "verify/safety_case/evidence.hpp"

#include <fmt/format.h>

#include "formats/text.hpp"
#include "verify/layouts/verify_layout.hpp"
#include "verify/verify.hpp"

namespace railmesh::safety_case {
namespace {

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
  const std::string tally =
      result.outcome == rules::Outcome::vacuous
          ? "it ranges over nothing"
          : fmt::format("met by {} of {}", result.objects - std::min(result.objects, result.failures),
                        result.objects);
  return fmt::format("Rule {}, {}: {}. {}", result.rule.id, name_of(result.outcome), tally,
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
Judgement judgement_of(const Result& result, std::size_t states, const Scenario& scenario,
                       std::string_view bounds) {
  Judgement judgement{status_of(result.verdict)};
  judgement.results = {fmt::format("Search of {} ({}): {} after {} states.", file_name(scenario), bounds,
                                   name_of(result.verdict), states)};
  for (const auto& example : result.counter_examples)
    judgement.counterexamples.push_back({example.finding, example.steps});
  return judgement;
}

}  // namespace

void check_applies(const Evidence& evidence, const Scenario& scenario, const Source& where) {
  const auto* search = std::get_if<SearchEvidence>(&evidence.method);
  const bool searches_layout = search != nullptr && scenario.interlocking;
  if (searches_layout && search->crashes + search->cancels > 0) {
    throw InputError(where, R"(a signalled layout has no controllers; leave out "crashes" and "cancels")");
  }
  if (!searches_layout && !std::holds_alternative<RuleEvidence>(evidence.method) && scenario.trains.empty()) {
    throw InputError(where,
                     fmt::format(R"({} has no trains, so this would show nothing; name another "scenario")",
                                 scenario.source.file));
  }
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
    return judgement_of(result, result.states, scenario, "any number of trains");
  }
  const verify::Result result = verify::verify_protocol(
      scenario, make_plan(scenario),
      {.crashes = evidence.crashes, .cancels = evidence.cancels, .limits = limits_of(evidence)});
  return judgement_of(result, result.extent.states, scenario,
                      fmt::format("crashes {}, cancels {}", evidence.crashes, evidence.cancels));
}

Judgement judge(const CampaignEvidence& /*evidence*/, const Scenario& /*scenario*/) {
  return {.status = Status::unsupported, .results = {"This build cannot run campaigns."}};
}

}  // namespace railmesh::safety_case
