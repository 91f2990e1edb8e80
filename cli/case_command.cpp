#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "cli/output_files.hpp"
#include "formats/files.hpp"
#include "safety_case/case_report.hpp"

namespace railmesh::cli {
namespace {

struct CaseOptions {
  std::string file;
  std::string report;
  bool json = false;
};

std::vector<Finding> findings_in(const safety_case::Judgement& judgement) {
  std::vector<Finding> findings;
  findings.reserve(judgement.counterexamples.size());
  for (const web::Counterexample& example : judgement.counterexamples) findings.push_back(example.finding);
  return findings;
}

Json case_json(const safety_case::Argument& argument, const safety_case::Evaluation& evaluation) {
  Json object{
      {"status", name_of(evaluation.status())}, {"nodes", Json::array()}, {"findings", Json::array()}};
  for (std::size_t place = 0; place < argument.nodes.size(); ++place) {
    const safety_case::Node& node = argument.nodes[place];
    const safety_case::Judgement& judgement = evaluation.judgements[place];
    Json support = Json::array();
    for (const std::size_t below : node.supported_by) support.push_back(argument.nodes[below].id);
    object["nodes"].push_back({{"id", node.id},
                               {"kind", name_of(node.kind)},
                               {"text", node.text},
                               {"status", name_of(judgement.status)},
                               {"supported_by", support},
                               {"results", judgement.results}});
    for (Json& finding : to_json(findings_in(judgement))) {
      finding["node"] = node.id;
      object["findings"].push_back(finding);
    }
  }
  for (const auto& [file, sha256] : evaluation.inputs)
    object["inputs"].push_back({{"file", file.string()}, {"sha256", sha256}});
  return object;
}

std::string painted_status(safety_case::Status status, std::size_t width = 0) {
  constexpr std::array kColours{Colour::green, Colour::yellow, Colour::yellow, Colour::red};
  return painted(fmt::format("{:{}}", name_of(status), width), kColours[index(status)]);
}

void print_case(const safety_case::Argument& argument, const safety_case::Evaluation& evaluation) {
  const std::size_t width = name_of(safety_case::Status::unsupported).size();
  for (std::size_t place = 0; place < argument.nodes.size(); ++place) {
    const safety_case::Node& node = argument.nodes[place];
    const safety_case::Judgement& judgement = evaluation.judgements[place];
    const std::string indent(2 * node.depth, ' ');
    fmt::print("{} {}{} {}\n", painted_status(judgement.status, width), indent, printable(node.id),
               printable(node.text));
    for (const std::string& result : judgement.results) {
      fmt::print("{:{}} {}  {}\n", "", width, indent, painted(printable(result), Colour::grey));
    }
    print_findings(findings_in(judgement));
  }
  fmt::print("\n{}: {}\n", printable(argument.name), painted_status(evaluation.status()));
}

void write_case_report(const std::string& report, const safety_case::Argument& argument,
                       const safety_case::Evaluation& evaluation) {
  for (const safety_case::Input& input : evaluation.inputs)
    spare(argument.file.parent_path() / input.file, "a file of the case", report);
  write_file(report, safety_case::case_report(argument, evaluation));
}

Exit run_case(const CaseOptions& options) {
  const safety_case::Argument argument = safety_case::read_argument(options.file);
  check_writable(options.report, "the report");
  const auto show_progress = [](const safety_case::Node& node) {
    if (is_terminal(stderr)) fmt::print(stderr, "\r\x1b[KGathering evidence {} ...", printable(node.id));
  };
  const safety_case::Evaluation evaluation = safety_case::evaluate(argument, show_progress);
  if (is_terminal(stderr)) fmt::print(stderr, "\r\x1b[K");
  if (!options.report.empty()) write_case_report(options.report, argument, evaluation);
  if (options.json) {
    print_json(case_json(argument, evaluation));
  } else {
    print_case(argument, evaluation);
  }
  return exit_for(safety_case::verdict_for(evaluation.status()));
}

}  // namespace

void add_case(CLI::App& app, Exit& status) {
  const auto options = std::make_shared<CaseOptions>();
  CLI::App& command =
      *app.add_subcommand("case", "Evaluate a safety case: run its rules, searches and campaigns");
  command.add_option("FILE", options->file, "A safety case in Goal Structuring Notation")->required();
  command.add_flag("--json", options->json, "Print one JSON object");
  command.add_option("--report", options->report, "Write the argument and its evidence as one page")
      ->type_name("F.html");
  command.footer("Example:\n  railmesh case examples/safety-case/case.yaml --report case.html");
  command.callback([options, &status] { status = run_case(*options); });
}

}  // namespace railmesh::cli
