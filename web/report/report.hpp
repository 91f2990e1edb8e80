#pragma once

// Reports: each is one self-contained HTML file. web/report/recorder.hpp makes those that replay a run.

#include <span>
#include <string>
#include <vector>

#include "domain/scenario.hpp"
#include "web/html.hpp"
#include "web/report/sequence.hpp"

namespace railmesh::web {

struct Fact {
  std::string label;  // "States"
  std::string value;  // "6,912,004"
};

// What a command has to say for itself. All of it is plain text.
struct Summary {
  std::string command;  // "verify, 1 crash"
  Verdict verdict = Verdict::ok;
  std::string verdict_text;  // empty: the verdict's name
  std::vector<Fact> facts;
  std::vector<TextTable> tables;
};

// A finding, and how it comes about.
struct Counterexample {
  Finding finding;
  std::vector<std::string> story;  // one sentence a step
  std::vector<Exchange> exchanges;
};

// The summary, and the diagram with the findings marked. For `check`, and a campaign without failures.
std::string findings_report(const Scenario& scenario, const Summary& summary,
                            std::span<const Finding> findings = {}, std::span<const Finding> advice = {});

// For `verify`.
std::string search_report(const Scenario& scenario, const Summary& summary,
                          std::span<const Counterexample> counterexamples);

// The parts that reports share.
Frame frame_of(const Scenario& scenario, const Summary& summary);
std::string facts_list(std::span<const Fact> facts);
std::string counterexample_section(const Scenario& scenario, const Counterexample& counterexample);

}  // namespace railmesh::web
