#pragma once

#include "safety_case/evaluation.hpp"

namespace railmesh::safety_case {

// One self-contained page: the argument, each piece of evidence with its counter-examples, and the inputs.
std::string case_report(const Argument& argument, const Evaluation& evaluation);

}  // namespace railmesh::safety_case
