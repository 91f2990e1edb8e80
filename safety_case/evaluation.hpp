#pragma once

// Gathers a safety case's evidence, and works out which of its goals hold.

#include <functional>
#include <memory>

#include "safety_case/argument.hpp"
#include "web/report/report.hpp"

namespace railmesh::safety_case {

// From best to worst: a node is as bad as the worst that supports it. `unknown`: a search or rule hit its
// limit. `unsupported`: nothing supports the node, or its evidence ranges over nothing.
enum class Status : std::uint8_t { holds, unknown, unsupported, fails };
constexpr auto names(Status /*unused*/) {
  return words("holds", "unknown", "unsupported", "fails");
}

struct Judgement {
  Status status = Status::unsupported;

  // The rest is for evidence.
  std::shared_ptr<const Scenario> scenario;  // none for a logic
  std::vector<std::string> results;          // a sentence for each rule, search or campaign
  std::vector<web::Counterexample> counterexamples;
};

struct Input {
  std::filesystem::path file;  // from the folder of the case
  std::string sha256;
};

struct Evaluation {
  std::vector<Judgement> judgements;  // one for each node
  std::vector<Input> inputs;

  [[nodiscard]] Status status() const { return judgements.front().status; }
};

constexpr Verdict verdict_for(Status status) {
  if (status == Status::holds) return Verdict::ok;
  return status == Status::unknown ? Verdict::unknown : Verdict::unsafe;
}

// Reads every input, and so throws any InputError, before the first search or campaign begins.
// `on_evidence` is called as work on each piece of evidence starts.
Evaluation evaluate(const Argument& argument, const std::function<void(const Node&)>& on_evidence = {});

}  // namespace railmesh::safety_case
