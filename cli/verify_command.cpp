#include <fmt/format.h>

#include "cli/commands.hpp"
#include "cli/load_scenario.hpp"
#include "cli/logic_commands.hpp"
#include "cli/output.hpp"
#include "cli/output_files.hpp"
#include "formats/files.hpp"
#include "formats/scenario_file.hpp"
#include "verify/layouts/verify_layout.hpp"
#include "verify/protocol/verify.hpp"
#include "verify/search/stopwatch.hpp"
#include "web/report/report.hpp"

namespace railmesh::cli {
namespace {

struct VerifyArguments : SearchArguments {
  bool unreduced = false;
  verify::Options options;
};

class Verification {
 public:
  explicit Verification(const VerifyArguments& arguments)
      : arguments_(arguments), options_(arguments.options), scenario_(load_scenario(arguments.file)) {
    options_.reduce = !arguments.unreduced;
    options_.limits = limits_for(arguments, options_.limits);
    check_outputs(arguments, output_check());
  }

  Verdict run() {
    const verify::Stopwatch stopwatch;  // planning counts too
    result_ = scenario_.interlocking ? search_layout() : search_protocol();
    result_.extent.seconds = stopwatch.elapsed();
    if (options_.limits.progress) fmt::print(stderr, "\r\033[K");
    keep_story();
    if (!arguments_.report.empty()) write_report();
    if (arguments_.json) {
      print_json(as_json());
    } else {
      for (const verify::CounterExample& example : result_.counter_examples) print_example(example);
      print_search_summary(result_.verdict, conclusion(), result_.extent, bounds(), story_file_);
    }
    return result_.verdict;
  }

 private:
  [[nodiscard]] OutputCheck output_check() const {
    return [this](const std::string& output, std::string_view what) {
      check_output(output, what, arguments_.file);
    };
  }

  [[nodiscard]] verify::Result search_protocol() const {
    const Plan plan = make_plan(scenario_);
    if (arguments_.replay.empty()) return verify::verify_protocol(scenario_, plan, options_);
    return verify::replay(scenario_, plan, verify::read_script(scenario_, arguments_.replay),
                          options_.limits);
  }

  [[nodiscard]] verify::Result search_layout() const {
    if (options_.faults != verify::Faults{} || !arguments_.replay.empty() || !arguments_.save.empty()) {
      throw InputError(scenario_.source,
                       "a signalled layout has no train computers or radio; leave out --crashes, --cancels, "
                       "--pulses, --wipes, --save and --replay");
    }
    layouts::Result found = layouts::verify_layout(scenario_, {options_.limits, options_.reduce});
    verify::Result result{found.verdict, found.limit, found.extent};
    for (layouts::CounterExample& example : found.counter_examples) {
      result.counter_examples.push_back(
          {.finding = std::move(example.finding), .steps = std::move(example.steps)});
    }
    return result;
  }

  void keep_story() {
    if (result_.counter_examples.empty() || scenario_.interlocking) return;
    const verify::CounterExample& example = result_.counter_examples.front();
    story_file_ = save_story(arguments_, output_check(),
                             verify::script_text(scenario_, example.script, example.finding, example.steps));
  }

  [[nodiscard]] std::string bounds() const {
    if (scenario_.interlocking) return "any number of trains";
    if (!arguments_.replay.empty()) return "a replay of " + arguments_.replay;
    const auto [crashes, cancels, pulses, wipes] = options_.faults;
    return fmt::format("crashes {}, cancels {}, false pulses {}, {}old messages {}", crashes, cancels, pulses,
                       wipes > 0 ? fmt::format("wipes {}, ", wipes) : "", options_.old_messages);
  }

  [[nodiscard]] std::string conclusion() const {
    if (result_.verdict == Verdict::unknown)
      return nothing_proved(result_.limit) + (result_.remark.empty() ? "" : "; ") + result_.remark;
    if (result_.verdict == Verdict::unsafe) return "a safety requirement can be broken";
    if (result_.verdict == Verdict::stuck) {
      return scenario_.interlocking ? "the layout can jam, or has a route that no train can use"
                                    : "not every train can always finish";
    }
    if (!arguments_.replay.empty()) return "the story no longer ends in a failure; " + result_.remark;
    return scenario_.interlocking ? "every state is safe"
                                  : "every state is safe and consistent, and every train can still finish";
  }

  [[nodiscard]] Json as_json() const {
    std::vector<Finding> findings;
    for (const verify::CounterExample& example : result_.counter_examples)
      findings.push_back(example.finding);
    Json json{{"verdict", name_of(result_.verdict)},
              {"states", result_.extent.states},
              {"seconds", result_.extent.seconds},
              {"findings", to_json(findings)},
              {"conclusion", conclusion()}};
    for (std::size_t i = 0; i < findings.size(); ++i)
      json["findings"][i]["steps"] = result_.counter_examples[i].steps;
    if (result_.verdict == Verdict::unknown) json["limit"] = name_of(result_.limit);
    if (!story_file_.empty()) json["story"] = story_file_;
    return json;
  }

  void print_example(const verify::CounterExample& example) const {
    for (std::size_t step = 0; step <= example.steps.size(); ++step) {
      if (step > 0) fmt::print("{:>4}. {}\n", step, printable(example.steps[step - 1]));
      if (step == example.doomed_after)
        fmt::print("      {}\n", painted("From here on, a deadlock cannot be avoided.", Colour::yellow));
    }
    if (!example.scenes.empty()) {
      fmt::print("\n");
      for (const std::string& line : verify::draw_chart(scenario_, example.scenes))
        fmt::print("{}\n", printable(line));
    }
    fmt::print("\n");
    print_findings({&example.finding, 1});
    fmt::print("\n");
  }

  void write_report() const {
    using Kind = web::Exchange::Kind;
    std::vector<web::Counterexample> examples;
    for (const verify::CounterExample& example : result_.counter_examples) {
      std::vector<web::Exchange> exchanges;
      for (const verify::Scene& scene : example.scenes) {
        exchanges.push_back({scene.to ? Kind::message : Kind::note, scenario_.name_of(scene.from),
                             scene.to ? scenario_.name_of(*scene.to) : "", scene.label});
      }
      if (!exchanges.empty()) exchanges.push_back({.kind = Kind::harm, .text = example.finding.text});
      examples.push_back({example.finding, example.steps, std::move(exchanges)});
    }
    const web::Summary summary{.command = "verify",
                               .verdict = result_.verdict,
                               .facts = {{"Conclusion", conclusion()},
                                         {"Bounds", bounds()},
                                         {"States", std::to_string(result_.extent.states)},
                                         {"Seconds", fmt::format("{:.1f}", result_.extent.seconds)}}};
    write_file(arguments_.report, web::search_report(scenario_, summary, examples));
  }

  const VerifyArguments& arguments_;
  verify::Options options_;
  Scenario scenario_;
  verify::Result result_;
  std::string story_file_;
};

Verdict run_verify(const VerifyArguments& arguments) {
  if (!logic::is_logic_file(arguments.file)) return Verification(arguments).run();
  const verify::Options& options = arguments.options;
  if (options.faults != verify::Faults{} || options.old_messages != verify::kDefaultOldMessages) {
    throw InputError({arguments.file},
                     "a logic has no trains or radio; leave out the options for their faults, and give its "
                     "equipment a \"behaviour\"");
  }
  return verify_logic_file(arguments, limits_for(arguments, options.limits));
}

void add_search_bounds(CLI::App& command, VerifyArguments& arguments, CLI::Option* replay) {
  verify::Options& options = arguments.options;
  const auto bound = [&](const char* flag, auto& value, int most, const char* help) {
    command.add_option(flag, value, help)
        ->check(CLI::Range(0, most))
        ->capture_default_str()
        ->excludes(replay);
  };
  bound("--crashes", options.faults.crashes, verify::kMaxFaults,
        "Restarts of a box or a train's computer, at any moment");
  bound("--cancels", options.faults.cancels, verify::kMaxFaults,
        "Hops or crossings that a train gives up again");
  bound("--pulses", options.faults.pulses, verify::kMaxFaults,
        "Passages that a sensor counts but that never were");
  bound("--wipes", options.faults.wipes, verify::kMaxFaults,
        "Journals that a box or a train loses, or trains that are withdrawn");
  bound("--old-messages", options.old_messages, verify::kMaxOldMessages,
        "Superseded messages in the air, each way on each link");
  command
      .add_flag("--no-reduction", arguments.unreduced, "Search every order, even those that cannot differ")
      ->excludes(replay);

  const auto limit = [&](const char* flag, auto& value, double least, double most, const char* help) {
    const auto in_range = [=](const std::string& text) {
      const double number = std::strtod(text.c_str(), nullptr);
      return number >= least && number <= most ? "" : fmt::format("give a number from {} to {}", least, most);
    };
    command.add_option(flag, value, help)->check(in_range)->capture_default_str();
  };
  limit("--max-seconds", options.limits.seconds, 0, 1e9, "Say unknown after this long");
  limit("--max-memory", arguments.megabytes, 1, 1e8, "Say unknown beyond this many MiB");
  limit("--max-states", options.limits.states, 1, 2e9, "Say unknown beyond this many states");
}

}  // namespace

void add_verify(CLI::App& app, Exit& status) {
  const auto arguments = std::make_shared<VerifyArguments>();
  CLI::App& command =
      *app.add_subcommand("verify", "Search every order of events for a collision or a deadlock");
  command.add_option("file", arguments->file, "The scenario, a signalled layout or a logic")->required();
  command.add_flag("--json", arguments->json, "Print one JSON object");
  command.add_option("--report", arguments->report, "Write an HTML report to this file");
  command.add_option("--save", arguments->save, "Save a failure's story here, and not as NAME.story");
  add_search_bounds(
      command, *arguments,
      command.add_option("--replay", arguments->replay, "Play a saved story instead of searching"));
  command.footer("Example:\n  railmesh verify line.yaml --crashes 1 --cancels 1");
  command.callback([arguments, &status] { status = exit_for(run_verify(*arguments)); });
}

}  // namespace railmesh::cli
