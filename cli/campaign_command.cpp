#include <fmt/format.h>

#include "cli/campaign_summary.hpp"
#include "cli/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/load_scenario.hpp"
#include "cli/output_files.hpp"
#include "formats/files.hpp"
#include "formats/scenario_file.hpp"
#include "simulator/live/daemons.hpp"

namespace railmesh::cli {
namespace {

struct CampaignArguments {
  std::filesystem::path file;
  campaign::Options options;
  std::vector<std::string> kinds;
  std::string shard;
  std::filesystem::path junit;
  std::filesystem::path report;
  bool real = false;
  bool json = false;
};

std::vector<FaultKind> parse_fault_kinds(const std::vector<std::string>& words) {
  std::set<FaultKind> kinds;
  for (const std::string& word : words) {
    const auto kind = from_name<FaultKind>(word);
    if (!kind)
      throw InputError(fmt::format("--faults: there is no kind \"{}\"; choose from {}", printable(word),
                                   fmt::join(names(FaultKind{}), ", ")));
    kinds.insert(*kind);
  }
  return {kinds.begin(), kinds.end()};
}

Exit run_campaign_command(CampaignArguments& arguments) {
  campaign::Options& options = arguments.options;
  const bool by_hand = options.merge_only || !arguments.shard.empty();
  const std::optional<campaign::Shard> scheduled = by_hand ? std::nullopt : campaign::shard_from_scheduler();
  if (scheduled && options.out.empty())
    throw InputError("under mpirun or Slurm, give --out a folder that every process can reach");
  options.shard = arguments.shard.empty() ? scheduled.value_or(campaign::Shard{})
                                          : campaign::parse_shard(arguments.shard);
  if (!arguments.kinds.empty()) options.kinds = parse_fault_kinds(arguments.kinds);
  if (arguments.real)
    options.real = [](const Scenario& day, const Plan& plan) { return live::start_daemons(day, plan); };
  const Scenario line = load_scenario(arguments.file);
  // They may lie in the campaign's own folder.
  std::error_code told_later;
  std::filesystem::create_directories(options.out, told_later);
  check_output(arguments.junit, "the JUnit file", arguments.file);
  check_output(arguments.report, "the report", arguments.file);
  spare(arguments.junit, "the JUnit file", arguments.report);

  catch_interrupts();
  const bool shows_bar = is_terminal(stderr) && !scheduled;
  const campaign::Summary summary =
      run_campaign(line, options, [&](std::uint64_t done, std::uint64_t total, std::uint64_t failed) {
        if (shows_bar)
          fmt::print(stderr, "\r{} {} of {} runs, {} failed\x1b[K",
                     progress_bar(static_cast<double>(done) / total), done, total, failed);
        return !interrupted;
      });
  if (shows_bar) fmt::print(stderr, "\r\x1b[K");

  if (!arguments.junit.empty()) write_file(arguments.junit, campaign_junit(summary, line));
  if (!arguments.report.empty()) write_file(arguments.report, campaign_html(summary, line));
  if (arguments.json) {
    print_json(campaign_json(summary));
  } else if (scheduled) {
    fmt::print(
        "Share {}/{}: {} runs, {} unsafe, {} stuck. The same command with --merge sums up all shares.\n",
        scheduled->number, scheduled->count, summary.runs, summary.unsafe, summary.stuck);
  } else {
    print_campaign(summary, line);
  }

  // mpirun ends every process as soon as one exits with a failure, so there the verdict waits for the merge.
  return scheduled && summary.missing == 0 ? Exit::ok : exit_for(summary.verdict());
}

}  // namespace

void add_campaign(CLI::App& app, Exit& status) {
  const auto arguments = std::make_shared<CampaignArguments>();
  campaign::Options& options = arguments->options;
  CLI::App& command = *app.add_subcommand("campaign", "Throw many bad days at a line, and shrink what fails");
  command.add_option("FILE", arguments->file, "The scenario")->required();
  command.add_option("--runs", options.runs, "How many days, over all shares")
      ->required()
      ->check(CLI::Range(1, 1'000'000'000));
  command
      .add_option("--seed", options.first_seed,
                  "The first day's seed; the others count on from it (default: 1)")
      ->check(CLI::NonNegativeNumber);
  command.add_option("--jobs", options.jobs, "Days at a time (default: one for each core)")
      ->check(CLI::Range(1, 4096));
  command.add_option("--faults", arguments->kinds, "Kinds of fault (default: all within the model)")
      ->delimiter(',')
      ->allow_extra_args(false);
  command.add_flag("!--no-commands", options.commands, "Draw no operator's commands");
  command.add_flag("--real", arguments->real, "Use real daemons");
  CLI::Option* out = command.add_option("--out", options.out,
                                        "Keep results and failures in this folder, and resume from it");
  CLI::Option* shard = command.add_option("--shard", arguments->shard,
                                          "Do one share, as in 0/4 (default: from mpirun or Slurm)");
  command.add_flag("--merge", options.merge_only, "Run nothing, and sum up the shares in --out")
      ->needs(out)
      ->excludes(shard);
  command.add_option("--keep", options.keep, "Save this many first days as scenarios even if they pass")
      ->needs(out)
      ->check(CLI::NonNegativeNumber);
  command.add_flag("--json", arguments->json, "Print one JSON object");
  command.add_option("--junit", arguments->junit, "Write the result as JUnit XML");
  command.add_option("--report", arguments->report, "Write the result as one HTML file");
  command.footer("Example:\n  railmesh campaign examples/isle-of-man.yaml --runs 1000 --out bad-days");
  command.callback([arguments, &status] { status = run_campaign_command(*arguments); });
}

}  // namespace railmesh::cli
