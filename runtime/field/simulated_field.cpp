// The daemon's end of the field link. The world sends a frame with the time and a reading, and waits for
// the answer. Between frames the daemon's clock stands still.

#include "proto/codec.hpp"
#include "runtime/field/equipment.hpp"
#include "runtime/log.hpp"
#include "runtime/net/publisher.hpp"
#include "runtime/security/fingerprint.hpp"

namespace railmesh::runtime {
namespace {

// Counted and not timed, since a process that was stopped for a while has lost nothing.
constexpr int kQuietBeats = 4;

class SimulatedField : public Field {
 public:
  explicit SimulatedField(const FieldSetting& setting)
      : scenario_(setting.scenario),
        cycle_(setting.cycle),
        report_{setting.node, track_fingerprint(setting.scenario), setting.life},
        dealer_(setting.loop, *setting.config.zeromq, setting.config.keys,
                [this](std::string_view bytes) { hear(bytes); }),
        heartbeat_(setting.loop.every(kHeartbeat, [this] { beat(); })) {
    if (setting.config.modbus) equipment_.emplace(setting);
  }

  void ask() override {
    if (!up()) cycle_({.monotonic = clock_, .lost = true});
    if (!std::exchange(asked_, true)) send(0);
  }

  void act(const std::optional<wire::Outputs>& fresh) override {
    if (equipment_) equipment_->write(fresh);
    if (!fresh) return;
    report_.outputs = fresh;
    ++report_.outputs_number;
  }

  void report(const Standing& standing) override {
    report_.wake_after = standing.next_wake - clock_;
    report_.alarms = wire::alarms_of(standing.status);
    report_.sent = standing.sent;
    report_.heard = standing.heard;
    report_.published = standing.published;
    if (wants_status_ && standing.status != told_) report_.status = told_ = standing.status;
  }

  [[nodiscard]] std::string trouble() const override {
    return !up() ? "the simulator does not answer" : equipment_ ? equipment_->trouble() : "";
  }

 private:
  [[nodiscard]] bool up() const { return quiet_ < kQuietBeats; }
  [[nodiscard]] bool is_box() const { return std::holds_alternative<BoxId>(report_.node); }

  void beat() {
    if (up()) ++quiet_;
    if (quiet_ == 1) return;
    asked_ = false;
    ask();
  }

  void hear(std::string_view bytes) {
    const auto frame = wire::decode<wire::FieldFrame>(bytes, scenario_);
    if (!frame || frame->reading.index() != report_.node.index())
      return log_sparingly("refused", {{"why", "a frame on the field link is malformed"}});
    quiet_ = 0;
    asked_ = false;
    wants_status_ = frame->wants_status;
    set_clock(frame->monotonic);

    Sample sample{clock_, frame->timetable};
    if (equipment_) {
      sample.reading = equipment_->read();
      sample.lost = !sample.reading;
    } else if (!is_box() || frame->outputs_applied == report_.outputs_number) {
      sample.reading = frame->reading;
    }
    cycle_(sample);
    send(frame->number);
  }

  // The first frame goes on from the time that the controller began with, and none turns the clock back.
  void set_clock(Seconds world) {
    if (!offset_ || world + *offset_ < clock_) offset_ = clock_ - world;
    clock_ = std::max(clock_, world + *offset_);
  }

  void send(std::uint64_t answers) {
    report_.answers = answers;
    dealer_.send(wire::encode(report_));
    report_.status.reset();
    if (!is_box()) report_.outputs.reset();  // they held only for that reading
  }

  const Scenario& scenario_;
  Cycle cycle_;
  wire::FieldReport report_;
  std::optional<Equipment> equipment_;
  std::optional<wire::Status> told_;
  std::optional<Seconds> offset_;
  Seconds clock_ = 0;
  int quiet_ = kQuietBeats;
  bool asked_ = false;
  bool wants_status_ = false;
  Dealer dealer_;
  Loop::Ticket heartbeat_;
};

}  // namespace

std::unique_ptr<Field> simulated_field(const FieldSetting& setting) {
  return std::make_unique<SimulatedField>(setting);
}

}  // namespace railmesh::runtime
