#include <fmt/core.h>
#include <pwd.h>
#include <unistd.h>

#include <thread>

#include "cli/commands.hpp"
#include "cli/ctl_report.hpp"
#include "cli/output.hpp"
#include "formats/scenario_file.hpp"
#include "formats/text.hpp"

namespace railmesh::cli {
namespace {

struct CtlOptions {
  std::filesystem::path config = "/etc/railmesh/ctl.yaml";
  std::filesystem::path state_dir;
  std::string by;
  Seconds timeout = 5;
  bool json = false;

  std::vector<std::string> nodes;
  std::string target;
  std::string value;

  // Of a train that is to be commissioned.
  std::string segment;
  std::string heading;
  Metres head = 0;
  std::uint32_t calls = 0;
  bool not_entered = false;
  bool left = false;
};

enum class Subject : std::uint8_t { train, segment, crossing, box, node };

struct VerbHelp {
  Verb verb;
  Subject subject;
  const char* summary;
  const char* example;
};

constexpr std::array<VerbHelp, names(Verb{}).size()> kVerbs{{
    {Verb::hold, Subject::train, "Bring a train to a stand, and keep it there", "T1"},
    {Verb::resume, Subject::train, "Let a held train go on", "T1"},
    {Verb::cancel, Subject::train, "Hold a train, and give up the hops that it has not entered", "T1"},
    {Verb::withdraw, Subject::train, "Free all that a train holds, once it has been taken off the track",
     "T1"},
    {Verb::block, Subject::segment, "Let no further train reserve a segment", "S1"},
    {Verb::unblock, Subject::segment, "Open a blocked segment again", "S1"},
    {Verb::limit, Subject::segment, "Set or lift a temporary speed limit", "S1 25"},
    {Verb::direction, Subject::segment, "Change a segment's direction, at all of its boxes or at none",
     "S1 ab"},
    {Verb::close, Subject::crossing, "Keep a level crossing closed to the road", "X1"},
    {Verb::open, Subject::crossing, "Keep a level crossing open to the road, once no train has its lock",
     "X1"},
    {Verb::restore_automatic, Subject::crossing, "Let the trains work a level crossing again", "X1"},
    {Verb::release, Subject::box, "Take a train's word after a sensor disagreement", "P1"},
    {Verb::commission, Subject::node, "Bring a blank box or train back into service",
     "P1\n  railmesh ctl commission T1 --segment S1 --head 1250 --heading ab --calls 3"},
}};

// All that one command needs.
struct Connection {
  explicit Connection(const CtlOptions& options)
      : config(runtime::read_config(options.state_dir.empty() ? options.config
                                                              : options.state_dir / "ctl.yaml")),
        scenario(read_scenario(config.scenario)),
        line(config, scenario, options.timeout) {}

  runtime::Config config;
  Scenario scenario;
  dispatch::RemoteLine line;
};

Target find_target(const Scenario& scenario, Subject subject, const std::string& name) {
  std::vector<Target> candidates;
  if (subject == Subject::segment) {
    for (const SegmentId segment : scenario.network.segments.ids()) candidates.emplace_back(segment);
  }
  for (const NodeId node : scenario.nodes()) {
    const auto* box = std::get_if<BoxId>(&node);
    const bool fits = box == nullptr
                          ? subject == Subject::train
                          : subject == Subject::box || (subject == Subject::crossing &&
                                                        scenario[*box].mechanism() == Mechanism::barriers);
    if (fits || subject == Subject::node) std::visit([&](auto id) { candidates.emplace_back(id); }, node);
  }
  std::vector<std::string_view> known;
  for (const Target candidate : candidates) {
    known.push_back(std::visit([&](auto id) -> std::string_view { return scenario[id].name; }, candidate));
    if (known.back() == name) return candidate;
  }
  constexpr auto kNouns = words("train", "segment", "level crossing", "switch box", "box or train");
  throw InputError(fmt::format("the line has no {} {}{}", kNouns[index(subject)], in_quotes(name),
                               known.empty() ? "" : "; " + suggestion(name, known)));
}

std::vector<NodeId> chosen_nodes(const Scenario& scenario, const std::vector<std::string>& ids) {
  if (ids.empty()) return scenario.nodes();
  std::vector<NodeId> nodes;
  for (const std::string& id : ids) {
    const Target target = find_target(scenario, Subject::node, id);
    const auto* box = std::get_if<BoxId>(&target);
    nodes.push_back(box != nullptr ? NodeId(*box) : std::get<TrainId>(target));
  }
  return nodes;
}

std::string who_gives_it(const CtlOptions& options, const dispatch::RemoteLine& line) {
  if (!options.by.empty()) return options.by;
  const passwd* user = getpwuid(getuid());
  return line.certified_name().value_or(user != nullptr ? user->pw_name : fmt::format("user {}", getuid()));
}

Instruction instruction_from(const Connection& connection, const VerbHelp& help, const CtlOptions& options) {
  Instruction instruction{.verb = help.verb,
                          .target = find_target(connection.scenario, help.subject, options.target),
                          .by = who_gives_it(options, connection.line)};
  if (help.verb == Verb::direction) instruction.direction = *from_word<Direction>(options.value);
  if (help.verb == Verb::limit && !same_word(options.value, "none")) {
    const auto kmh = parse_number(options.value);
    if (!kmh || *kmh <= 0)
      throw InputError(
          fmt::format("{} is no limit; give km/h above 0, or none to lift it", in_quotes(options.value)));
    instruction.speed = from_kmh(*kmh);
  }
  return instruction;
}

std::optional<Whereabouts> whereabouts_from(const Scenario& scenario, const Instruction& instruction,
                                            const CtlOptions& options) {
  if (instruction.verb != Verb::commission) return std::nullopt;
  const bool given = options.not_entered || options.left || !options.segment.empty();
  if (std::holds_alternative<BoxId>(instruction.target)) {
    if (given) throw InputError("a box has no whereabouts; give only its id");
    return std::nullopt;
  }
  if (!given)
    throw InputError(
        "say where the train stands: give --segment, --head, --heading and --calls, or --not-entered, or "
        "--left");
  if (options.not_entered) return Whereabouts{.place = Whereabouts::Presence::not_entered};
  if (options.left) return Whereabouts{.place = Whereabouts::Presence::left, .calls = options.calls};
  const auto segment = std::get<SegmentId>(find_target(scenario, Subject::segment, options.segment));
  if (!(options.head >= 0 && options.head <= scenario[segment].length))
    throw InputError(
        fmt::format("--head must be from 0 to {:g}, the segment's length", scenario[segment].length));
  return Whereabouts{Whereabouts::Presence::on_line, segment, options.head,
                     *from_word<Heading>(options.heading), options.calls};
}

// A limit is in force only once the trains have it, which takes a message or two.
void await_limit(const dispatch::Desk& desk, const std::string& by, Seconds timeout,
                 dispatch::Result& result) {
  using std::chrono::steady_clock;
  const auto end = steady_clock::now() + std::chrono::duration<Seconds>(timeout);
  for (bool prompted = false; result.notice && steady_clock::now() < end;) {
    std::this_thread::sleep_for(std::chrono::milliseconds(250));
    follow_up_limit(desk, result);
    if (result.notice && !std::exchange(prompted, true)) prompt_unheard(desk, *result.notice, by);
  }
}

CLI::App& add_ctl_command(CLI::App& ctl, std::string_view name, const char* summary,
                          std::string_view example) {
  return *ctl.add_subcommand(std::string(name), summary)
              ->footer(fmt::format("Example:\n  railmesh ctl {} {}", name, example));
}

void add_whereabouts(CLI::App& command, CtlOptions& options) {
  auto* segment = command.add_option("--segment", options.segment, "Where a train's front stands");
  auto* head = command.add_option("--head", options.head, "Its metres from the A end, to within one");
  auto* heading = command.add_option("--heading", options.heading, "Which way it faces")
                      ->check(CLI::IsMember({"ab", "ba"}, CLI::ignore_case));
  auto* calls = command.add_option("--calls", options.calls, "How many stops it has made so far");
  segment->needs(head, heading, calls);
  auto* outside = command.add_flag("--not-entered", options.not_entered, "It waits outside its portal");
  outside->excludes(segment);
  command.add_flag("--left", options.left, "It has left the line")->excludes(segment, outside);
}

void add_verb(CLI::App& ctl, const VerbHelp& help, const std::shared_ptr<CtlOptions>& options, Exit& status) {
  constexpr std::array kPlaceholders{"TRAIN", "SEGMENT", "CROSSING", "BOX", "ID"};
  CLI::App& command = add_ctl_command(ctl, name_of(help.verb), help.summary, help.example);
  command.add_option(kPlaceholders[index(help.subject)], options->target, "Its id")->required();
  if (help.verb == Verb::limit) command.add_option("SPEED", options->value, "In km/h, or none")->required();
  if (help.verb == Verb::direction) {
    command.add_option("DIRECTION", options->value, "In which trains may run")
        ->required()
        ->check(CLI::IsMember({"ab", "ba", "both"}, CLI::ignore_case));
  }
  if (help.verb == Verb::commission) add_whereabouts(command, *options);
  command.callback([&help, options, &status] {
    Connection connection(*options);
    const Instruction instruction = instruction_from(connection, help, *options);
    const auto whereabouts = whereabouts_from(connection.scenario, instruction, *options);
    const Plan plan = make_plan(connection.scenario);
    const dispatch::Desk desk{connection.scenario, plan, connection.line};
    dispatch::Result result = dispatch::carry_out(desk, instruction, whereabouts);
    await_limit(desk, instruction.by, options->timeout, result);
    const bool done = print_result(desk, connection.line, instruction.target, result, options->json);
    status = done ? Exit::ok : Exit::failed;
  });
}

void add_settle(CLI::App& ctl, const std::shared_ptr<CtlOptions>& options, Exit& status) {
  CLI::App& command =
      add_ctl_command(ctl, "settle", "Finish or undo a change of direction that was left half way", "S1");
  command.add_option("SEGMENT", options->target, "Its id")->required();
  command.callback([options, &status] {
    Connection connection(*options);
    const auto segment =
        std::get<SegmentId>(find_target(connection.scenario, Subject::segment, options->target));
    const Plan plan = make_plan(connection.scenario);
    const dispatch::Desk desk{connection.scenario, plan, connection.line};
    const auto refusal = dispatch::settle_direction(desk, segment, who_gives_it(*options, connection.line));
    status = print_result(desk, connection.line, segment, {refusal}, options->json) ? Exit::ok : Exit::failed;
  });
}

void add_query(CLI::App& command, decltype(&print_status) print, const std::shared_ptr<CtlOptions>& options,
               Exit& status) {
  command.add_option("ID", options->nodes, "Boxes and trains; by default all");
  command.callback([print, options, &status] {
    const Connection connection(*options);
    const auto nodes = chosen_nodes(connection.scenario, options->nodes);
    status = print(connection.scenario, connection.line, nodes, options->json) ? Exit::ok : Exit::failed;
  });
}

}  // namespace

void add_ctl(CLI::App& app, Exit& status) {
  const auto options = std::make_shared<CtlOptions>();
  CLI::App& ctl = *app.add_subcommand("ctl", "Operate a running line")->require_subcommand(1)->fallthrough();
  ctl.footer(
      "Example:\n  railmesh run line.yaml --state-dir state\n  railmesh ctl --state-dir state status    # in "
      "another terminal\n\n"
      "Exit status: 0 done; 1 refused, or a node did not answer; 2 bad usage or input.");
  ctl.add_option("-c,--config", options->config, "The operator's configuration")
      ->envname("RAILMESH_CONFIG")
      ->capture_default_str();
  ctl.add_option("--state-dir", options->state_dir, "Operate the line of `railmesh run --state-dir` instead");
  ctl.add_option("--by", options->by,
                 "Who gives the command; by default the certificate's or the user's name");
  ctl.add_option("--timeout", options->timeout, "Seconds to wait for each node")
      ->check(CLI::Range(0.1, 600.0))
      ->capture_default_str();
  ctl.add_flag("--json", options->json, "Print one JSON object");

  add_query(add_ctl_command(ctl, "status", "Show what nodes hold, and who waits for whom", "T1 P1"),
            print_status, options, status);
  add_query(add_ctl_command(ctl, "log", "Show the commands in nodes' journals, and who gave them", "P1"),
            print_command_log, options, status);
  for (const VerbHelp& help : kVerbs) add_verb(ctl, help, options, status);
  add_settle(ctl, options, status);
}

}  // namespace railmesh::cli
