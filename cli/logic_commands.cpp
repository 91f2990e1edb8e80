#include "cli/logic_commands.hpp"

#include <fmt/format.h>

#include "cli/output.hpp"
#include "cli/output_files.hpp"
#include "formats/files.hpp"
#include "verify/logic/advice.hpp"
#include "verify/logic/promela.hpp"
#include "verify/logic/verify_logic.hpp"
#include "web/report/story.hpp"

namespace railmesh::cli {
namespace {

OutputCheck sparing(const logic::Logic& logic) {
  return [files = logic.files](const std::string& output, std::string_view what) {
    check_writable(output, what);
    for (const std::string& file : files) spare(file, "the logic", output);
  };
}

web::TextTable station_table(const logic::Logic& logic) {
  web::TextTable table{"Processes and equipment", {"Name", "Type", "Behaviour", "Uses"}};
  for (const logic::Instance& instance : logic.instances) {
    const logic::Type& type = logic.types[instance.type];
    std::vector<std::string_view> used;
    for (const std::vector<logic::InstanceId>& link : instance.links) {
      for (const logic::InstanceId id : link) used.emplace_back(logic[id].name);
    }
    table.rows.push_back({instance.name, type.name,
                          std::string(type.is_process ? "" : name_of(instance.behaviour)),
                          fmt::to_string(fmt::join(used, ", "))});
  }
  return table;
}

web::TextTable requirements_table(const logic::Logic& logic) {
  web::TextTable table{"Requirements", {"Requirement", "About", "Says"}};
  for (const logic::Requirement& one : logic.requirements) {
    std::string says = fmt::format("{} ", name_of(one.kind));
    if (!one.once.text.empty()) says += one.once.text + ", then ";
    says += one.condition.text;
    if (!one.until.text.empty()) says += ", until " + one.until.text;
    table.rows.push_back({one.name, one.about, says});
  }
  return table;
}

std::string logic_report(const logic::Logic& logic, const web::Summary& summary,
                         std::string_view failure_html, std::span<const Finding> advice) {
  std::string body = web::facts_list(summary.facts).append(failure_html);
  if (!advice.empty())
    body += web::section("Advice", R"(<div class="advice">)" + web::findings_list(advice) + "</div>");
  if (!logic.requirements.empty()) body += web::table(requirements_table(logic));
  return web::page({logic.name, summary.command, summary.verdict}, body + web::table(station_table(logic)));
}

void print_logic_advice(std::span<const Finding> advice) {
  if (advice.empty()) return;
  fmt::print("Advice:\n");
  print_findings(advice);
  fmt::print("\n");
}

void print_story(const logic::Story& story) {
  for (std::size_t cycle = 0; cycle < story.sentences.size(); ++cycle) {
    std::string margin = fmt::format("{}.", cycle + 1);
    for (const std::string& sentence : story.sentences[cycle])
      fmt::print("{:>5} {}\n", std::exchange(margin, ""), printable(sentence));
  }
  if (!story.chart.empty())
    fmt::print("\n{}\n", fmt::join(verify::draw_chart(story.lifelines, story.chart), "\n"));
  fmt::print("\n");
  print_findings({&*story.finding, 1});
  fmt::print("\n");
}

std::string story_html(const logic::Story& story) {
  using Kind = web::Exchange::Kind;
  web::Counterexample example{*story.finding, story.steps()};
  std::size_t cycle = 0;
  for (const verify::ChartRow& row : story.chart) {
    if (std::exchange(cycle, row.step) != row.step)
      example.exchanges.push_back({.kind = Kind::note, .text = fmt::format("cycle {}", cycle)});
    const bool is_note = row.from == row.to;
    example.exchanges.push_back({is_note ? Kind::note : Kind::message, story.lifelines[row.from],
                                 is_note ? "" : story.lifelines[row.to], row.label});
  }
  if (!story.chart.empty()) example.exchanges.push_back({.kind = Kind::harm, .text = example.finding.rule});
  return web::story_section(example);
}

// `cycles` is the length of the script, if one was replayed.
std::string conclusion_of(const logic::Result& result, std::optional<std::size_t> cycles) {
  switch (result.verdict) {
    case Verdict::unknown:
      return fmt::format("{}; it got {} cycles deep", nothing_proved(result.limit), result.extent.depth);
    case Verdict::unsafe: return "a requirement can be broken";
    case Verdict::stuck: return "something that must stay possible can be lost for good";
    case Verdict::ok: break;
  }
  if (!cycles) return "every cycle ends, gives no contradictory controls and meets every requirement";
  return fmt::format("the story no longer ends in a failure; {} of its {} cycles can still happen",
                     result.replayed, *cycles);
}

Json search_json(const logic::Result& result, std::string_view conclusion, std::string_view story_file) {
  Json json{{"verdict", name_of(result.verdict)}, {"states", result.extent.states},
            {"seconds", result.extent.seconds},   {"findings", Json::array()},
            {"conclusion", conclusion},           {"advice", to_json(result.advice)}};
  if (result.story) {
    json["findings"] = to_json({&*result.story->finding, 1});
    json["findings"][0]["steps"] = result.story->steps();
  }
  if (result.verdict == Verdict::unknown) json["limit"] = name_of(result.limit);
  if (!story_file.empty()) json["story"] = story_file;
  return json;
}

}  // namespace

Verdict check_logic_file(const std::string& file, bool json, const std::string& report) {
  const logic::Logic logic = logic::read_logic(file);
  sparing(logic)(report, "the report");
  const std::vector<Finding> advice = logic::advice_on(logic);
  const Json counts{{"types", logic.types.size()},
                    {"processes", logic.processes.size()},
                    {"equipment", logic.equipment.size()},
                    {"requirements", logic.requirements.size()}};
  web::Summary summary{"check"};
  std::vector<std::string> parts;
  for (const auto& count : counts.items()) {
    summary.facts.push_back({count.key(), count.value().dump()});
    parts.push_back(count.key() + " " + count.value().dump());
  }
  if (!report.empty()) write_file(report, logic_report(logic, summary, "", advice));
  if (json) {
    Json object = counts;
    object["findings"] = Json::array();  // a mistake is bad input, so there is never one to list
    object["advice"] = to_json(advice);
    print_json(object);
  } else {
    fmt::print("{}: {}\n\n", printable(logic.name), fmt::join(parts, ", "));
    print_logic_advice(advice);
    fmt::print("{}: every name and type is right. To check the requirements, use `railmesh verify`.\n",
               painted(Verdict::ok));
  }
  return Verdict::ok;
}

Verdict verify_logic_file(const SearchArguments& arguments, const verify::Limits& limits) {
  const logic::Logic logic = logic::read_logic(arguments.file);
  check_outputs(arguments, sparing(logic));
  std::optional<logic::Script> script;
  if (!arguments.replay.empty()) script = logic::read_script(logic, arguments.replay);
  logic::Result result = script ? logic::replay(logic, *script, limits) : logic::verify_logic(logic, limits);
  if (limits.progress) fmt::print(stderr, "\r\033[K");
  std::ranges::move(logic::advice_on(logic), std::back_inserter(result.advice));

  const std::optional<logic::Story>& story = result.story;
  const std::string story_file =
      story ? save_story(arguments, sparing(logic), script_text(logic, story->script, *story->finding)) : "";
  const std::string conclusion = conclusion_of(result, script ? std::optional(script->size()) : std::nullopt);
  const std::string bounds = script ? "a replay of " + arguments.replay : "any manual command in any cycle";
  if (!arguments.report.empty()) {
    web::Summary summary{"verify", result.verdict};
    summary.facts = {
        {"Conclusion", conclusion}, {"Bounds", bounds}, {"States", std::to_string(result.extent.states)}};
    write_file(arguments.report,
               logic_report(logic, summary, story ? story_html(*story) : "", result.advice));
  }
  if (arguments.json) {
    print_json(search_json(result, conclusion, story_file));
  } else {
    if (story) print_story(*story);
    print_logic_advice(result.advice);
    print_search_summary(result.verdict, conclusion, result.extent, bounds, story_file);
  }
  return result.verdict;
}

void export_logic_file(const std::string& file, const std::string& output) {
  const logic::Logic logic = logic::read_logic(file);
  logic::check_has_processes(logic);
  sparing(logic)(output, "the model");
  write_file(output, logic::promela_text(logic));
}

}  // namespace railmesh::cli
