#pragma once

// The three kinds of evidence.

#include "logic/logic.hpp"
#include "rules/check.hpp"
#include "safety_case/evaluation.hpp"

namespace railmesh::safety_case {

// Throws InputError if this kind of evidence can say nothing about this scenario or logic.
void check_applies(const Evidence& evidence, const Scenario& scenario, const Source& where);
void check_applies(const Evidence& evidence, const logic::Logic& logic, const Source& where);

// Throws InputError for an id that no rule has.
Judgement judge(const RuleEvidence& evidence, const rules::CheckResult& checked, const Source& where);

Judgement judge(const SearchEvidence& evidence, const Scenario& scenario);
Judgement judge(const SearchEvidence& evidence, const logic::Logic& logic);
Judgement judge(const CampaignEvidence& evidence, const Scenario& scenario);

}  // namespace railmesh::safety_case
