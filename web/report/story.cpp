#include "web/report/story.hpp"

namespace railmesh::web {

std::string story_section(const Counterexample& counterexample) {
  std::string cycles;
  for (const std::string& step : counterexample.story) cycles += "<li>" + escape(step) + "</li>";
  std::string html = findings_list({&counterexample.finding, 1});
  if (!cycles.empty()) html += R"(<h3>Cycle by cycle</h3><ol class="story">)" + cycles + "</ol>";
  if (!counterexample.exchanges.empty()) html += "<h3>Chart</h3>" + sequence_chart(counterexample.exchanges);
  return section("Violation: " + counterexample.finding.rule, html);
}

}  // namespace railmesh::web
