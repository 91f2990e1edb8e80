#include "web/report/report.hpp"

#include <fmt/format.h>

#include "web/diagram/diagram.hpp"

namespace railmesh::web {

std::string findings_report(const Scenario& scenario, const Summary& summary,
                            std::span<const Finding> findings, std::span<const Finding> advice) {
  std::string body = facts_list(summary.facts) + section("The line", diagram_figure(scenario, findings));
  if (!findings.empty()) body += section("Findings", findings_list(findings));
  if (!advice.empty())
    body += section("Advice", R"(<div class="advice">)" + findings_list(advice) + "</div>");
  return page(frame_of(scenario, summary), body + tables(summary.tables));
}

std::string search_report(const Scenario& scenario, const Summary& summary,
                          std::span<const Counterexample> counterexamples) {
  if (counterexamples.empty()) return findings_report(scenario, summary);
  std::string body = facts_list(summary.facts);
  for (const Counterexample& counterexample : counterexamples)
    body += counterexample_section(scenario, counterexample);
  return page(frame_of(scenario, summary), body + tables(summary.tables));
}

Frame frame_of(const Scenario& scenario, const Summary& summary) {
  return {.title = scenario.name.empty() ? scenario.source.file : scenario.name,
          .subtitle = summary.command,
          .verdict = summary.verdict,
          .verdict_text = summary.verdict_text,
          .credit = scenario.credit};
}

std::string facts_list(std::span<const Fact> facts) {
  if (facts.empty()) return "";
  std::string html = R"(<dl class="facts">)";
  for (const Fact& fact : facts) {
    html += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>", escape(fact.label), escape(fact.value));
  }
  return html + "</dl>\n";
}

std::string counterexample_section(const Scenario& scenario, const Counterexample& counterexample) {
  const std::span finding(&counterexample.finding, 1);
  std::string html = findings_list(finding) + diagram_figure(scenario, finding);
  if (!counterexample.story.empty()) {
    html += R"(<h3>How it happens</h3><ol class="story">)";
    for (const std::string& step : counterexample.story) html += "<li>" + escape(step) + "</li>";
    html += "</ol>";
  }
  if (!counterexample.exchanges.empty()) {
    html += "<h3>Message sequence</h3>" + sequence_chart(counterexample.exchanges);
  }
  return section("Violation: " + counterexample.finding.rule, html);
}

}  // namespace railmesh::web
