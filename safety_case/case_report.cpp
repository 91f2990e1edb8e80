#include "safety_case/case_report.hpp"

#include <fmt/format.h>

#include <set>

#include "web/diagram/diagram.hpp"
#include "web/report/story.hpp"

namespace railmesh::safety_case {
namespace {

using web::escape;

// The notation's shapes: a goal is a rectangle, a strategy a parallelogram and evidence a circle.
constexpr std::string_view kStyle = R"(<style>
.holds { --tone: var(--good); }
.unknown, .unsupported { --tone: var(--warn); }
.fails { --tone: var(--bad); }
.status { flex: none; margin-left: auto; color: var(--tone); font-weight: 700; }
.gsn, .gsn ul { margin: 0; padding: 0; list-style: none; }
.gsn ul { margin-left: 18px; }
.gsn ul > li { position: relative; padding: 8px 0 0 22px; border-left: 1.5px solid var(--rail); }
.gsn ul > li:last-child { border-color: transparent; }
.gsn ul > li::before { content: ""; position: absolute; top: 0; left: -1.5px; width: 22px; height: 27px;
  border: solid var(--rail); border-width: 0 0 1.5px 1.5px; }
.node { position: relative; display: flex; gap: 10px; align-items: baseline; padding: 8px 14px; }
.node > b { flex: none; color: var(--tone); }
.node.goal { border: 1.5px solid var(--tone); background: var(--raised); }
.node.strategy::before { content: ""; position: absolute; inset: 0 4px; border: 1.5px solid var(--tone);
  transform: skewX(-10deg); pointer-events: none; }
.node.evidence { align-items: start; padding: 0 15px 0 0; }
.node.evidence > b { display: grid; place-items: center; min-width: 40px; height: 40px; padding: 0 4px;
  border: 1.5px solid; border-radius: 20px; font-size: 12px; }
.node small { display: block; color: var(--faint); }
.node .note { display: block; width: fit-content; margin-top: 5px; padding: 2px 12px; border: 1px solid var(--rail);
  border-radius: 14px; color: var(--soft); font-size: 13px; }
</style>
)";

std::string anchor_of(std::size_t place) {
  return fmt::format("evidence-{}", place);
}

std::string node_html(const Node& node, const Judgement& judgement, std::size_t place) {
  std::string body = escape(node.text);
  for (const Note& note : node.notes) {
    body += fmt::format(R"(<span class="note"><i>{}:</i> {}</span>)", name_of(note.kind), escape(note.text));
  }
  for (const std::string& result : judgement.results) body += "<small>" + escape(result) + "</small>";
  if (!judgement.counterexamples.empty())
    body += fmt::format(R"(<a href="#{}">See why</a>)", anchor_of(place));
  return fmt::format(
      R"(<div class="node {0} {1}"><b>{2}</b><div>{3}</div><span class="status">{1}</span></div>)",
      name_of(node.kind), name_of(judgement.status), escape(node.id), body);
}

std::string subtree_html(const Argument& argument, const Evaluation& evaluation, std::size_t place) {
  std::string below;
  for (const std::size_t child : argument.nodes[place].supported_by)
    below += subtree_html(argument, evaluation, child);
  return fmt::format("<li>{}{}</li>\n", node_html(argument.nodes[place], evaluation.judgements[place], place),
                     below.empty() ? "" : "<ul>" + below + "</ul>");
}

// Findings with a story get a diagram each. The others, a rule's offenders, share one.
std::string failure_html(const Node& node, const Judgement& judgement, std::size_t place) {
  std::vector<Finding> offenders;
  std::string stories;
  for (const web::Counterexample& example : judgement.counterexamples) {
    if (!judgement.scenario) {
      stories += web::story_section(example);
    } else if (example.story.empty()) {
      offenders.push_back(example.finding);
    } else {
      stories += web::counterexample_section(*judgement.scenario, example);
    }
  }
  const std::string marked =
      offenders.empty() ? ""
                        : web::diagram_figure(*judgement.scenario, offenders) + web::findings_list(offenders);
  return fmt::format(R"(<div id="{}">{}</div>)", anchor_of(place),
                     web::section(fmt::format("Evidence {}: {}", node.id, name_of(judgement.status)),
                                  "<p>" + escape(node.text) + "</p>" + marked + stories));
}

std::vector<web::Fact> tally_of_evidence(const Argument& argument, const Evaluation& evaluation) {
  std::array<int, names(Status{}).size()> tally{};
  for (std::size_t place = 0; place < argument.nodes.size(); ++place) {
    if (argument.nodes[place].supported_by.empty()) ++tally[index(evaluation.judgements[place].status)];
  }
  constexpr auto kLabels = words("Leaves that hold", "Without an answer", "Unsupported", "Failing");
  std::vector<web::Fact> facts;
  facts.reserve(tally.size());
  for (std::size_t i = 0; i < tally.size(); ++i)
    facts.push_back({std::string(kLabels[i]), std::to_string(tally[i])});
  return facts;
}

std::vector<const Scenario*> scenarios_of(const Evaluation& evaluation) {
  std::vector<const Scenario*> scenarios;
  for (const Judgement& judgement : evaluation.judgements) {
    if (judgement.scenario && !contains(scenarios, judgement.scenario.get()))
      scenarios.push_back(judgement.scenario.get());
  }
  return scenarios;
}

}  // namespace

std::string case_report(const Argument& argument, const Evaluation& evaluation) {
  std::string body = std::string(kStyle) + web::facts_list(tally_of_evidence(argument, evaluation));
  body +=
      web::section("The argument", R"(<ul class="gsn">)" + subtree_html(argument, evaluation, 0) + "</ul>");
  for (std::size_t place = 0; place < argument.nodes.size(); ++place) {
    const Judgement& judgement = evaluation.judgements[place];
    if (!judgement.counterexamples.empty()) body += failure_html(argument.nodes[place], judgement, place);
  }

  std::set<std::string_view> credits;
  for (const Scenario* scenario : scenarios_of(evaluation)) {
    body += web::section(web::frame_of(*scenario, {}).title, web::diagram_figure(*scenario));
    if (!scenario->credit.empty()) credits.insert(scenario->credit);
  }
  web::TextTable inputs{"Inputs", {"File", "SHA-256"}};
  for (const auto& [file, sha256] : evaluation.inputs) inputs.rows.push_back({file, sha256});

  return web::page({.title = argument.name,
                    .subtitle = "Safety case",
                    .verdict = verdict_for(evaluation.status()),
                    .verdict_text = std::string(name_of(evaluation.status())),
                    .credit = fmt::to_string(fmt::join(credits, " · "))},
                   body + web::table(inputs));
}

}  // namespace railmesh::safety_case
