// A board's field: the machine's own clock, and a reading in every cycle.

#include "runtime/field/equipment.hpp"

namespace railmesh::runtime {
namespace {

// One garbled frame should not take a confirmation back, or begin the road's warning anew.
constexpr Seconds kLongestWithoutReading = 0.5;

class RealField : public Field {
 public:
  explicit RealField(const FieldSetting& setting)
      : cycle_(setting.cycle),
        timetable_zero_(setting.config.timetable_zero),
        is_train_(std::holds_alternative<TrainId>(setting.node)),
        ticker_(setting.loop.every(kTrainCycle, [this] { sample(true); })) {
    if (setting.config.modbus) equipment_.emplace(setting);
  }

  // A box needs only the time to answer a train, and so does not keep it waiting for the serial line. But
  // after a slow save it looks first, or it would take the field for lost.
  void ask() override { sample(is_train_ || real_time() > polled_at_ + 2 * kTrainCycle); }

  void act(const std::optional<wire::Outputs>& fresh) override {
    if (equipment_ && (fresh || polled_) && !too_late_for(fresh)) equipment_->write(fresh);
  }

  [[nodiscard]] std::string trouble() const override {
    return equipment_ ? equipment_->trouble() : "the configuration names no field";
  }

 private:
  // The braking curves allow one cycle from a reading to its command, and then the watchdog's time. A later
  // command would feed the watchdog on an old reading.
  [[nodiscard]] bool too_late_for(const std::optional<wire::Outputs>& fresh) const {
    return is_train_ && fresh && !std::get<TrainOutputs>(*fresh).emergency_brake &&
           real_time() > read_at_ + kTrainCycle;
  }

  void sample(bool poll) {
    polled_ = poll;
    Sample sample;
    if (poll && equipment_) sample.reading = equipment_->read();
    sample.monotonic = real_time();
    sample.timetable = timetable_zero_ ? unix_time() - *timetable_zero_ : time_of_day();
    if (poll) polled_at_ = sample.monotonic;
    if (sample.reading) read_at_ = sample.monotonic;
    sample.lost = sample.monotonic - read_at_ > kLongestWithoutReading;
    cycle_(sample);
  }

  Cycle cycle_;
  std::optional<Seconds> timetable_zero_;
  bool is_train_;
  std::optional<Equipment> equipment_;
  bool polled_ = false;
  Seconds polled_at_ = -kInfinity;
  Seconds read_at_ = -kInfinity;
  Loop::Ticket ticker_;
};

}  // namespace

std::unique_ptr<Field> real_field(const FieldSetting& setting) {
  return std::make_unique<RealField>(setting);
}

}  // namespace railmesh::runtime
