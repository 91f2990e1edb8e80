#include "safety_case/evaluation.hpp"

#include <fmt/format.h>
#include <openssl/sha.h>

#include "formats/files.hpp"
#include "formats/scenario_file.hpp"
#include "logic/file/logic_file.hpp"
#include "safety_case/evidence.hpp"

namespace railmesh::safety_case {
namespace {

namespace fs = std::filesystem;

struct Subject {
  std::shared_ptr<const Scenario> scenario;
  rules::CheckResult checked;
};

struct Subjects {
  std::map<fs::path, Subject> scenarios;
  std::map<fs::path, logic::Logic> logics;
};

std::string sha256_of(const fs::path& file) {
  const std::string bytes = read_bytes(file);
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

std::vector<Input> hashed_inputs(const Argument& argument, const rules::RuleSet& rules,
                                 const Subjects& subjects) {
  std::vector<fs::path> files{argument.file};
  for (const auto& [file, subject] : subjects.scenarios)
    std::ranges::copy(scenario_inputs(file), std::back_inserter(files));
  for (const auto& [file, logic] : subjects.logics)
    files.insert(files.end(), logic.files.begin(), logic.files.end());
  std::ranges::copy(argument.rule_files, std::back_inserter(files));
  for (const rules::TableFile& table : rules.tables) files.push_back(table.file);

  std::vector<Input> inputs;
  for (const fs::path& file : files) {
    const fs::path shown = fs::proximate(file, fs::absolute(argument.file).parent_path());
    if (std::ranges::count(inputs, shown, &Input::file) == 0) inputs.push_back({shown, sha256_of(file)});
  }
  return inputs;
}

Subjects checked_subjects(const Argument& argument, const rules::RuleSet& rules) {
  Subjects subjects;
  for (const Node& node : argument.nodes) {
    if (!node.evidence) continue;
    const fs::path& file = node.evidence->subject;
    if (node.evidence->is_logic) {
      check_applies(*node.evidence, subjects.logics[file] = logic::read_logic(file), node.source);
      continue;
    }
    Subject& subject = subjects.scenarios[file];
    if (!subject.scenario) {
      subject.scenario = std::make_shared<const Scenario>(read_scenario(file));
      subject.checked = rules::check(*subject.scenario, rules);
    }
    check_applies(*node.evidence, *subject.scenario, node.source);
  }
  return subjects;
}

Judgement judge_evidence(const Node& node, const Subjects& subjects) {
  const Evidence& evidence = *node.evidence;
  if (evidence.is_logic)
    return judge(std::get<SearchEvidence>(evidence.method), subjects.logics.at(evidence.subject));
  const Subject& subject = subjects.scenarios.at(evidence.subject);
  Judgement judgement = std::visit(
      Overloaded{[&](const RuleEvidence& rule) { return judge(rule, subject.checked, node.source); },
                 [&](const auto& other) { return judge(other, *subject.scenario); }},
      evidence.method);
  judgement.scenario = subject.scenario;
  return judgement;
}

// Rules come first: they are quick, and may yet turn out to be misspelt.
std::vector<std::size_t> evidence_in_order(const Argument& argument) {
  std::vector<std::size_t> places;
  for (std::size_t place = 0; place < argument.nodes.size(); ++place) {
    if (argument.nodes[place].evidence) places.push_back(place);
  }
  std::ranges::stable_sort(places, {},
                           [&](std::size_t place) { return argument.nodes[place].evidence->method.index(); });
  return places;
}

void pass_upwards(const Argument& argument, std::vector<Judgement>& judgements) {
  for (std::size_t place = argument.nodes.size(); place-- > 0;) {
    const std::vector<std::size_t>& support = argument.nodes[place].supported_by;
    if (support.empty()) continue;
    judgements[place].status = Status::holds;
    for (const std::size_t below : support) {
      judgements[place].status = std::max(judgements[place].status, judgements[below].status);
    }
  }
}

}  // namespace

Evaluation evaluate(const Argument& argument, const std::function<void(const Node&)>& on_evidence) {
  rules::RuleSet rules = rules::built_in_rules();
  for (const fs::path& file : argument.rule_files) rules::add_rule_file(rules, file);
  const Subjects subjects = checked_subjects(argument, rules);

  Evaluation evaluation{std::vector<Judgement>(argument.nodes.size()),
                        hashed_inputs(argument, rules, subjects)};
  for (const std::size_t place : evidence_in_order(argument)) {
    const Node& node = argument.nodes[place];
    if (on_evidence) on_evidence(node);
    evaluation.judgements[place] = judge_evidence(node, subjects);
  }
  pass_upwards(argument, evaluation.judgements);
  return evaluation;
}

}  // namespace railmesh::safety_case
