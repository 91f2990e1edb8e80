#include "runtime/host/host.hpp"

#include <fmt/core.h>

#include "protocol/effects.hpp"
#include "protocol/interim_outputs.hpp"
#include "runtime/log.hpp"
#include "runtime/security/fingerprint.hpp"

namespace railmesh::runtime {
namespace {

constexpr std::size_t kMostPending = 1024;  // messages, and likewise orders
constexpr std::size_t kStatusesKept = 64;
constexpr Seconds kJournalRetry = 2;
constexpr Seconds kJournalWatch = 1;
constexpr Seconds kLongestSave = 10;  // in the background; systemd allows a stuck loop as long
constexpr Seconds kUnusedStream = 60;

// What the journal says of a command, with the names of what it speaks of by number.
std::string journal_entry(const Scenario& scenario, NodeId node, const wire::Command& command) {
  const auto track_name = [&](Track track) {
    const Box& box = scenario[std::get<BoxId>(node)];
    return track < box.tracks() ? scenario[box.segment_of(track)].name : "";
  };
  const auto subject = [&](const auto& one) -> std::string {
    if constexpr (requires { one.track; }) return track_name(one.track);
    if constexpr (requires { one.action.track; }) return track_name(one.action.track);
    if constexpr (requires { one.train; }) return scenario[one.train].name;
    if constexpr (requires { one.box; }) return scenario[one.box].name;
    return "";
  };
  return std::visit(
      [&](const auto& either) {
        const std::string name = std::visit(subject, either);
        return describe(either) + (name.empty() ? "" : fmt::format(" ({})", name));
      },
      command);
}

// A train's place changes in every cycle, and the monitor needs that only now and then.
bool only_moved(const wire::Status& before, const wire::Status& after) {
  const auto* was = std::get_if<TrainStatus>(&before);
  if (was == nullptr) return false;
  const auto essence = [](const TrainStatus& it) {
    return std::tie(it.commissioned, it.links, it.revisions, it.held, it.retired, it.finished, it.segment,
                    it.go, it.emergency_brake, it.wait, it.alarms);
  };
  return essence(*was) == essence(std::get<TrainStatus>(after));
}

}  // namespace

Host::Meters::Meters(Metrics& metrics)
    : received(metrics.counter("messages_received_total", "Radio messages accepted")),
      sent(metrics.counter("messages_sent_total", "Radio messages sent")),
      commands(metrics.counter("commands_total", "Operators' commands journalled")),
      field_up(metrics.gauge("field_up", "Whether the sensors and actuators answer")),
      sync_time(metrics.durations("journal_sync_duration_seconds", "Time to make a change durable")) {
  for (const std::string_view name : names(Alarm{})) {
    alarms.push_back(metrics.gauge("alarm", "Whether the alarm is raised", {{"alarm", std::string(name)}}));
  }
}

Host::Host(Loop& loop, const Config& config, const Scenario& scenario, NodeId node, Logic& logic)
    : loop_(loop),
      scenario_(scenario),
      node_(node),
      logic_(logic),
      saves_in_background_(std::holds_alternative<TrainId>(node) && keeps_real_time(config)),
      track_(track_fingerprint(scenario)),
      journal_(config.journal, identity_of(scenario, node), track_),
      metrics_(config),
      status_(logic.status()),
      server_(loop, config, scenario, node, metrics_, handlers()),
      journal_watch_(loop.every(kJournalWatch, [this] { watch_journal(); })) {
  if (config.monitor)
    publisher_.emplace(loop, *config.monitor, config.keys, scenario,
                       Publisher::Source{node, life_, kStatusesKept});
  if (std::holds_alternative<TrainId>(node))
    radio_.emplace(loop, config, scenario, [this](const Reply& reply) { receive(reply); });
  const FieldSetting setting{loop, config, scenario,
                             node, life_,  [this](const Sample& sample) { cycle(sample); }};
  field_ = config.zeromq ? simulated_field(setting) : real_field(setting);
  recover();
  field_->ask();
}

Server::Handlers Host::handlers() {
  Server::Handlers handlers{
      .status =
          [this] {
            return wire::NodeStatus{
                scenario_.name_of(node_), track_, RAILMESH_VERSION, real_time(), trouble(), status_};
          },
      .command = [this](wire::Order order,
                        Server::Respond respond) { receive(std::move(order), std::move(respond)); },
      .commands = [this](std::uint64_t after,
                         const Server::RespondWithLog& respond) { list_commands(after, respond); }};
  if (std::holds_alternative<BoxId>(node_))
    handlers.request = [this](const Request& request) { receive(request); };
  return handlers;
}

void Host::receive(const wire::RadioMessage& message) {
  meters_.received(1);
  ++heard_;
  if (messages_.size() < kMostPending) messages_.push_back(message);
  field_->ask();
}

void Host::receive(wire::Order order, Server::Respond respond) {
  if (orders_.size() == kMostPending) return respond(Unable{"too many commands are waiting"});
  orders_.push_back({std::move(order), std::move(respond)});
  field_->ask();
}

void Host::list_commands(std::uint64_t after, const Server::RespondWithLog& respond) {
  if (halted_) return respond(Unable{trouble()});
  if (saving_) return after_saving_.push_back([=, this] { list_commands(after, respond); });
  try {
    respond(journal_.commands(after));
  } catch (const DiskFailure& failure) {
    respond(Unable{failure.what()});
  }
}

void Host::cycle(const Sample& sample) {
  clock_ = sample.monotonic;
  if (halted_ && !saving_ && (clock_ >= retry_at_ || real_time() >= halted_at_ + kJournalRetry)) recover();
  try {
    if (!halted_) {
      decide(sample);
      conclude(sample);
    }
  } catch (const DiskFailure& failure) {
    halt(failure.what());
  }
  messages_.clear();
  for (const Pending& pending : std::exchange(orders_, {})) pending.respond(Unable{trouble()});
  watch_field(sample);
  // A train without a reading cannot do what is due, and must not spin on it.
  const Seconds next_wake = std::max(logic_.next_wake(), sample.lost ? clock_ + kTrainCycle : clock_);
  field_->report(
      {halted_ ? retry_at_ : next_wake, status_, sent_, heard_, publisher_ ? publisher_->published() : 0});
}

void Host::decide(const Sample& sample) {
  Work& work = batch_.work;
  work.outputs.reset();  // a train's hold only for the reading that they came from
  if (logic_.sense(sample, work)) {
    for (const wire::RadioMessage& message : messages_) logic_.hear(message, work);
    for (Pending& pending : std::exchange(orders_, {})) {
      batch_.obeyed.push_back(obey(pending.order, work));
      batch_.responders.push_back(std::move(pending.respond));
      work.save = true;
    }
  }
  batch_.status = logic_.status();
}

void Host::conclude(const Sample& sample) {
  std::optional<wire::Outputs> outputs = batch_.work.outputs;
  if (saves_in_background_ && batch_.work.save && !saving_) begin_saving();
  if (!saving_) {
    carry_out(batch_, [&] { save(logic_.durable(), batch_); }, [&] { field_->act(outputs); });
    batch_ = {};
    return;
  }
  if (!outputs) return;
  field_->act(interim_outputs(saved_outputs_, std::get<TrainOutputs>(*outputs),
                              std::get<TrainReading>(*sample.reading)));
}

// `save` throws if it fails.
void Host::carry_out(Batch& batch, const Task& save, const Task& act) {
  save_act_speak(
      batch.work,
      [&] {
        save();
        return true;
      },
      [&] {
        if (saves_in_background_ && batch.work.outputs)
          saved_outputs_ = std::get<TrainOutputs>(*batch.work.outputs);
        act();
        return true;
      },
      [&](const wire::RadioMessage& message) {
        speak(message);
        return true;
      });
  publish(std::move(batch.status));
  hang_up_unused();

  for (std::size_t i = 0; i < batch.obeyed.size(); ++i) {
    const wire::LoggedCommand& entry = batch.obeyed[i];
    log(Level::info, "command", {{"by", entry.by}, {"command", entry.command}, {"refusal", entry.refusal}});
    meters_.commands(1);
    batch.responders[i](wire::OrderResult{entry.refusal});
  }
}

void Host::save(const std::string& state, const Batch& batch) {
  const Seconds began = real_time();
  journal_.save(state, batch.obeyed);
  meters_.sync_time(real_time() - began);
}

void Host::begin_saving() {
  Saving& saving = saving_.emplace(Saving{std::exchange(batch_, {}), real_time()});
  saving.done = std::async(std::launch::async, [this, &batch = saving.batch, state = logic_.durable()] {
    const auto hand_back = [this] { loop_.post([this] { finish_saving(); }); };
    try {
      save(state, batch);
    } catch (...) {
      hand_back();
      throw;
    }
    hand_back();
  });
}

// The batch's own outputs came from an old reading. They only widen what the next cycle may allow.
void Host::finish_saving() {
  saving_->done.wait();
  Saving saving = *std::exchange(saving_, std::nullopt);
  try {
    if (!halted_) carry_out(saving.batch, [&] { saving.done.get(); }, [] {});
  } catch (const DiskFailure& failure) {
    halt(failure.what());
  }
  if (halted_) {
    for (const Server::Respond& respond : saving.batch.responders) respond(Unable{trouble()});
  }
  for (const Task& task : std::exchange(after_saving_, {})) task();
  field_->ask();
}

wire::LoggedCommand Host::obey(const wire::Order& order, Work& work) {
  const bool late = order.expires && real_time() > *order.expires;
  return {.time = unix_time(),
          .by = order.by,
          .command = journal_entry(scenario_, node_, order.command),
          .refusal = std::string(late ? "it came too late" : logic_.obey(order.command, work))};
}

void Host::speak(const wire::RadioMessage& message) {
  if (const auto* request = std::get_if<Request>(&message)) {
    radio_->send(*request);
    spoken_at_[request->box] = clock_;
  } else if (!server_.send(std::get<Reply>(message))) {
    return;
  }
  ++sent_;
  meters_.sent(1);
  if (!logs(Level::debug)) return;
  std::visit(
      [&](const auto& said) {
        const NodeId to = radio_ ? NodeId(said.box) : NodeId(said.train);
        log(Level::debug, "sent", {{"to", scenario_.name_of(to)}, {"says", describe(scenario_, said)}});
      },
      message);
}

// A train keeps a stream only to the boxes that it has business with.
void Host::hang_up_unused() {
  std::erase_if(spoken_at_, [&](const auto& spoken) {
    const auto& links = std::get<TrainStatus>(status_).links;
    if (clock_ < spoken.second + kUnusedStream || std::ranges::count(links, spoken.first, &Link::box) > 0)
      return false;
    radio_->hang_up(spoken.first);
    return true;
  });
}

void Host::watch_journal() {
  if (halted_) return;
  try {
    if (!saving_) return journal_.check_in_place();
    if (real_time() > saving_->began + kLongestSave) throw DiskFailure("the disk does not answer");
  } catch (const DiskFailure& failure) {
    halt(failure.what());
    field_->ask();
  }
}

// Begins a life of the controller from the journal, as after a crash.
void Host::recover() {
  try {
    if (!journal_.open([&](std::string_view state) { return logic_.restore(state); })) logic_.restore_blank();
    journal_.save(logic_.durable());
  } catch (const DiskFailure& failure) {
    return halt(failure.what());
  }
  if (halted_) log(Level::info, "journal_recovered", {{"from", *halted_}});
  halted_.reset();
}

// The controller's state is now ahead of the disk, so nothing more is taken from it.
void Host::halt(const std::string& why) {
  if (!halted_) log(Level::error, "journal_failure", {{"why", why}});
  halted_ = why;
  saved_outputs_ = {};
  for (const Server::Respond& respond : std::exchange(batch_, {}).responders) respond(Unable{trouble()});
  halted_at_ = real_time();
  retry_at_ = clock_ + kJournalRetry;
  wire::Status status = status_;
  std::visit([](auto& either) { either.alarms.set(index(Alarm::journal_failure)); }, status);
  publish(std::move(status));
}

void Host::publish(wire::Status status) {
  const Alarms before = published_ ? wire::alarms_of(status_) : Alarms{};
  status_ = std::move(status);
  if (!published_ || wire::alarms_of(status_) != before) announce(wire::alarms_of(status_), before);
  if (published_ == status_) return;
  if (published_ && only_moved(*published_, status_) && real_time() < published_at_ + kHeartbeat) return;
  published_ = status_;
  published_at_ = real_time();
  if (publisher_) std::visit([&](const auto& either) { publisher_->publish(either); }, status_);
}

void Host::announce(Alarms raised, Alarms before) {
  server_.set_serving(!raised[index(Alarm::not_commissioned)] && !raised[index(Alarm::journal_failure)]);
  for (std::size_t i = 0; i < raised.size(); ++i) {
    meters_.alarms[i](raised[i] ? 1 : 0);
    if (raised[i] == before[i]) continue;
    const auto alarm = static_cast<Alarm>(i);
    if (raised[i]) {
      log(Level::error, "alarm", {{"alarm", name_of(alarm)}, {"text", describe(scenario_, node_, alarm)}});
    } else {
      log(Level::info, "alarm_cleared", {{"alarm", name_of(alarm)}});
    }
  }
}

void Host::watch_field(const Sample& sample) {
  meters_.field_up(sample.lost ? 0 : 1);
  const std::string trouble = field_->trouble();
  if (trouble == field_trouble_) return;
  field_trouble_ = trouble;
  trouble.empty() ? log(Level::info, "field_up") : log_sparingly("field_trouble", {{"why", trouble}});
}

std::string Host::trouble() const {
  return halted_ ? "it cannot write its journal: " + *halted_ : field_->trouble();
}

}  // namespace railmesh::runtime
