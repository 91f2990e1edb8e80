#include "simulator/live/node.hpp"

#include <fmt/core.h>

#include "proto/codec.hpp"
#include "simulator/world/random.hpp"

namespace railmesh::live {
namespace {

// In real seconds. The first is generous, since a loaded machine is no fault of the daemon's.
constexpr Seconds kLocalPatience = 10;
constexpr Seconds kExternalPatience = 2;
constexpr Seconds kRadioPatience = 1;

constexpr Seconds kBoxPulse = 1;

constexpr Seconds kRounding = 1e-6;  // a frame must not come a hair before the time that was asked for

}  // namespace

Node::Node(Commons& commons, NodeId id)
    : commons_(commons),
      id_(id),
      external_(contains(commons.options.external, id)),
      wiring_(id, contains(commons.options.firmware, id)) {
  const std::string& name = commons.scenario.name_of(id);
  if (!external_) {
    service_.emplace(name, commons.run_folder.install(id, wiring_.modbus()), commons.options.notify);
  } else if (commons.run_folder.relay()) {
    const Installation installed = commons.run_folder.install(id, wiring_.modbus());
    commons.options.notify(fmt::format("Waiting for {}. Start it with: {} {}", name,
                                       installed.program.filename().string(),
                                       installed.config_file().string()));
  } else {
    commons.options.notify(fmt::format("Waiting for {} on {}.", name, commons.run_folder.world().listen));
  }
}

void Node::start() {
  simulator::Agenda& agenda = commons_.context->agenda;
  wake_.emplace(agenda, [this] { sense(); });
  // Equipment that is real, or runs real firmware, expects a steady cycle and not only the changes.
  pulse_.emplace(agenda, [this] {
    pulse_->set(now() + (std::holds_alternative<TrainId>(id_) ? kTrainCycle : kBoxPulse));
    sense();
  });
  if (external_ || wiring_.modbus()) pulse_->set(0);
  sense();
}

void Node::sense() {
  due_ = true;
  commons_.on_due();
}

bool Node::keeps_waiting(Seconds real_time) {
  if (service_ && !present_ && service_->starting(real_time)) return true;
  if (commons_.context == nullptr) return !present_ && !failed_to_start();
  if (due_ && !unanswered_) send_frame(real_time);
  if (!responsive()) return false;
  if (!unanswered_ && unheard_ <= 0 && unrelayed_ <= 0) {
    unheard_ = unrelayed_ = 0;  // what came after the world had given up on it is no credit
    return false;
  }
  const Seconds patience = !unanswered_ ? kRadioPatience : external_ ? kExternalPatience : kLocalPatience;
  if (real_time > owing_since_ + patience) give_up_waiting();
  return true;
}

void Node::send_frame(Seconds real_time) {
  due_ = false;
  simulator::RunContext& context = *commons_.context;
  wire::Reading reading = wiring_.sense(context.world, now());
  if (!responsive()) return wiring_.drive(context.world, std::nullopt);
  // The ground staff follow the boxes' statuses and those of trains that may be resumed. An external node has
  // no other way to the monitor.
  const bool wants_status = external_ || std::holds_alternative<BoxId>(id_) ||
                            !context.scenario.commands.empty() || context.reports.wants_details();
  commons_.router.send(
      route_, wire::encode(wire::FieldFrame{++frames_, clock_.monotonic(now()), clock_.timetable(now()),
                                            outputs_applied_, wants_status, reading}));
  unanswered_ = true;
  owing_since_ = real_time;
  if (external_) time_frame(real_time);
}

void Node::time_frame(Seconds real_time) {
  if (framed_at_ && now() > framed_at_->second) {
    const Seconds proper = (now() - framed_at_->second) / commons_.options.speed;
    commons_.timing.jitter.add(std::abs(real_time - framed_at_->first - proper));
  }
  framed_at_ = {real_time, now()};
}

void Node::hear(const std::string& route, const wire::FieldReport& report) {
  if (service_ && !service_->greets(report.life)) return;  // from a process that has since been killed
  if (report.life != last_.life) {
    last_ = {.life = report.life};
    outputs_applied_ = 0;
    unanswered_ = false;
    unheard_ = unrelayed_ = 0;
  }
  route_ = route;
  present_ = true;
  const bool was_late = std::exchange(late_, false);
  if (commons_.context == nullptr) return;

  const bool answered = unanswered_ && report.answers == frames_;
  if (answered) {
    unanswered_ = false;
    if (external_) commons_.timing.round_trip.add(runtime::real_time() - framed_at_->first);
    wake_->set(clock_.when(clock_.monotonic(now()) + std::max(0.0, report.wake_after)) + kRounding);
  }
  take_outputs(report, answered);
  commons_.messages += report.sent - last_.sent;
  if (commons_.run_folder.relay()) owe(unrelayed_, static_cast<std::int64_t>(report.sent - last_.sent));
  unheard_ -= static_cast<std::int64_t>(report.heard - last_.heard);
  last_ = {.life = report.life, .sent = report.sent, .heard = report.heard, .published = report.published};
  commons_.context->reports.on_alarms(id_, report.alarms);
  if (was_late || report.answers == 0) sense();
}

void Node::take_outputs(const wire::FieldReport& report, bool answered) {
  simulator::World& world = commons_.context->world;
  if (std::holds_alternative<TrainId>(id_)) {
    if (answered) wiring_.drive(world, report.outputs);  // a late answer is to a reading that is out of date
  } else if (std::exchange(outputs_applied_, report.outputs_number) != report.outputs_number) {
    wiring_.drive(world, report.outputs);
    sense();
  } else if (answered) {
    wiring_.drive(world, std::nullopt);
  }
}

void Node::owe(std::int64_t& debt, std::int64_t more) {
  if (more <= 0 || !responsive()) return;
  debt += more;
  owing_since_ = runtime::real_time();
}

// A radio message may simply be lost. A daemon that does not answer is left behind until it is heard again.
void Node::give_up_waiting() {
  unheard_ = unrelayed_ = 0;
  if (!unanswered_) return;
  late_ = true;
  if (external_) ++commons_.timing.missed;
  commons_.options.notify(
      fmt::format("{} does not answer; the world goes on without it.", commons_.scenario.name_of(id_)));
  fall_silent();
}

void Node::fall_silent() {
  unanswered_ = false;
  unheard_ = unrelayed_ = 0;
  framed_at_.reset();
  if (commons_.context != nullptr) wiring_.drive(commons_.context->world, std::nullopt);
}

void Node::look_after() {
  if (!service_) return;
  const bool was_responsive = responsive();
  service_->look_after();
  present_ = present_ && service_->greeted();
  if (was_responsive && !responsive()) fall_silent();
  if (!was_responsive && responsive()) sense();
}

void Node::strike(const Fault& fault, bool active) {
  faults_.set(fault.kind, active);
  if (fault.kind == FaultKind::clock_drift) return drift();
  if (!service_) return;
  const bool was_responsive = responsive();
  if (active && (fault.kind == FaultKind::wipe || fault.kind == FaultKind::journal_damage)) {
    service_->set_down(true);
    const std::filesystem::path& journal = service_->installation().config.journal;
    fault.kind == FaultKind::wipe ? delete_journal(journal) : damage_journal(journal, commons_.context->seed);
  }
  service_->set_disk_full(faults_.has(FaultKind::disk_full));
  service_->set_down(faults_.has(FaultKind::crash) || faults_.has(FaultKind::wipe) ||
                     faults_.has(FaultKind::journal_damage));
  service_->set_paused(faults_.has(FaultKind::pause));
  present_ = present_ && service_->greeted();
  if (was_responsive && !responsive()) fall_silent();
  sense();
}

void Node::drift() {
  simulator::Random random(commons_.context->seed, frames_);
  clock_.drift(now(), faults_.has(FaultKind::clock_drift), random);
  sense();
}

}  // namespace railmesh::live
