#include "runtime/field/modbus_field.hpp"

#include <fmt/core.h>

#include "firmware/level_crossing.hpp"
#include "firmware/onboard.hpp"
#include "runtime/loop.hpp"

namespace railmesh {
namespace {

namespace reg = firmware::reg;
using firmware::Status;

static_assert(firmware::kWays == kMaxWays);
static_assert(firmware::kAmberMillis == 1000 * kAmberTime && firmware::kRedMillis == 1000 * kRedTime);
static_assert(firmware::Onboard::kWatchdog == 1000 * kTrainWatchdog);

// A value that is not in the register map proves nothing.
std::optional<Way> point_in(const Status& status) {
  const firmware::Lie lie{status[reg::kPoint]};
  if (lie == firmware::Lie::first) return Way{0};
  if (lie == firmware::Lie::second) return Way{1};
  return std::nullopt;
}

RoadState road_in(const Status& status) {
  const firmware::RoadPhase phase{status[reg::kRoad]};
  if (phase == firmware::RoadPhase::closed) return RoadState::closed;
  return phase == firmware::RoadPhase::warning ? RoadState::warning : RoadState::open;
}

// Forwards less backwards, modulo 2^64. A controller that cannot tell them apart shows none as backwards.
std::uint64_t net_pulses(const Status& status, firmware::Register all, firmware::Register backwards) {
  return firmware::get<std::uint64_t>(status, all) -
         2 * std::uint64_t{firmware::get<std::uint32_t>(status, backwards)};
}

const char* complaint_in(const Status& status) {
  if ((status[reg::kFlags] & firmware::flag::kMotorResting) != 0) return "the point's motor has cut out";
  if ((status[reg::kFlags] & firmware::flag::kStrayWheel) != 0)
    return "wheels passed with no vehicle detected";
  return "";
}

}  // namespace

ModbusField::ModbusField(const ModbusSettings& settings, firmware::Role role,
                         std::filesystem::path tally_file)
    : link_(settings, role), tally_(std::move(tally_file)) {}

bool ModbusField::began_anew(const Status& status) {
  return tally().token == 0 || status[reg::kToken] != tally().token;
}

// The file comes first. After a crash between the two steps, this is simply done again.
void ModbusField::carry_over(firmware::Register shown_token, const Counters& counters) {
  tally_.keep(carried_over(tally(), shown_token, counters));
  link_.write(reg::kToken, std::array{tally().token});
}

ModbusBox::ModbusBox(const ModbusSettings& settings, std::size_t ways, std::filesystem::path tally_file)
    : ModbusField(settings, firmware::Role::trackside, std::move(tally_file)), ways_(ways) {}

bool ModbusBox::write(const BoxOutputs& outputs) try {
  using firmware::Lie;
  using firmware::RoadOrder;
  const Lie lie = !outputs.point ? Lie::none : *outputs.point == 0 ? Lie::first : Lie::second;
  command_ = next_command(lie, outputs.close_road ? RoadOrder::close : RoadOrder::open);
  delivered_ = false;
  link_.write(reg::kTracksideCommand, *command_);
  return delivered_ = true;
} catch (const FieldTrouble& trouble) {
  trouble_ = trouble.what();
  return false;
}

std::optional<BoxReading> ModbusBox::read() try {
  const Status status = status_after_command();
  if (status[reg::kWiredWays] < ways_) {
    throw FieldTrouble(fmt::format("I/O controller at {}: it has sensors for {} ways, and this box has {}",
                                   link_.name(), status[reg::kWiredWays], ways_));
  }
  trouble_ = complaint_in(status);
  return reading_from(status);
} catch (const FieldTrouble& trouble) {
  trouble_ = trouble.what();
  return std::nullopt;
}

Status ModbusBox::status_after_command() {
  const auto shows_command = [this](const Status& status) {
    return !command_ || status[reg::kSequence] == command_->front();
  };
  if (delivered_) {
    if (const Status status = link_.read(); shows_command(status)) return status;
  }
  link_.write(reg::kTracksideCommand, *command_);
  delivered_ = true;
  if (const Status status = link_.read(); shows_command(status)) return status;
  throw FieldTrouble(
      fmt::format("I/O controller at {}: it shows another command than ours; is a second "
                  "Modbus client connected?",
                  link_.name()));
}

// Passages that a dead controller missed stay missed. The box then finds that its witnesses disagree.
BoxReading ModbusBox::reading_from(const Status& status) {
  Counters counters{};
  std::copy_n(status.begin() + reg::kPassages, ways_, counters.begin());
  if (began_anew(status)) carry_over(status[reg::kToken], counters);

  BoxReading reading{.point = point_in(status), .road = road_in(status)};
  Tally latest = tally();
  for (Way way{}; way < ways_; ++way) {
    reading.sensors[way] = {static_cast<std::uint16_t>(counters[way] + latest.offsets[way]),
                            (status[reg::kOccupied] >> way & 1U) != 0};
    latest.totals[way] = reading.sensors[way].count;
  }
  tally_.keep(latest);
  return reading;
}

ModbusTrain::ModbusTrain(const ModbusSettings& settings, std::filesystem::path tally_file,
                         bool waits_for_disk)
    : ModbusField(settings, firmware::Role::train, std::move(tally_file)),
      waits_for_disk_(waits_for_disk),
      wheel_pulses_(settings.wheel_pulses),
      speed_pulses_(settings.speed_pulses) {}

bool ModbusTrain::write(const TrainOutputs& outputs) try {
  using firmware::Drive;
  using firmware::Reverser;
  const bool brake = outputs.emergency_brake || !odometer_sound_;
  wants_traction_ = outputs.traction && !brake;
  Drive drive = brake ? Drive::emergency_brake : Drive::engine_blocked;
  if (wants_traction_) {  // on disk before the train can move
    Tally moving = tally();
    moving.at_rest = false;
    if (keep(moving)) drive = Drive::traction;
  }
  Reverser reverser = Reverser::none;
  if (outputs.heading) reverser = *outputs.heading == Heading::ab ? Reverser::ab : Reverser::ba;
  send(drive, reverser);
  return true;
} catch (const FieldTrouble& trouble) {
  trouble_ = trouble.what();
  return false;
}

void ModbusTrain::send(firmware::Drive drive, firmware::Reverser reverser) {
  link_.write(reg::kTrainCommand, next_command(drive, reverser));
  acknowledged_ = sequence_;
  acknowledged_at_ = runtime::real_time();
}

bool ModbusTrain::keep(const Tally& changed) {
  if (!waits_for_disk_) return tally_.keep_soon(changed);
  tally_.keep(changed);
  return true;
}

// A status that does not show the latest command was taken before it, as by a gateway that keeps a copy.
void ModbusTrain::require_recent(const Status& status) {
  if (!acknowledged_ || began_anew(status)) return;
  const auto since_acknowledged = [this](firmware::Register sequence) {
    return static_cast<firmware::Register>(sequence - *acknowledged_);
  };
  if (since_acknowledged(status[reg::kSequence]) <= since_acknowledged(sequence_)) return;
  // No command follows without a reading, so another client's would be shown for ever.
  if (runtime::real_time() > acknowledged_at_ + kTrainWatchdog)
    send(firmware::Drive::emergency_brake, firmware::Reverser::none);
  throw FieldTrouble(fmt::format(
      "I/O controller at {}: its reading is older than our latest command; is a gateway caching, or a second "
      "Modbus client connected?",
      link_.name()));
}

std::optional<TrainReading> ModbusTrain::read() try {
  const Status status = link_.read();
  require_recent(status);
  const TrainReading reading = reading_from(status);
  trouble_.clear();
  return reading;
} catch (const FieldTrouble& trouble) {
  trouble_ = trouble.what();
  return std::nullopt;
}

TrainReading ModbusTrain::reading_from(const Status& status) {
  const std::uint64_t pulses = net_pulses(status, reg::kOdometer, reg::kBackwards);
  if (began_anew(status)) {
    odometer_sound_ = false;
    if (!tally().at_rest) {
      throw FieldTrouble(fmt::format(
          "I/O controller at {}: it restarted on the move, so the train's position is lost; stop the "
          "daemon, remove {} and the journal, and commission the train",
          link_.name(), tally_.path().string()));
    }
    firmware::Register shown_token = status[reg::kToken];
    // A new journal has 0 on the odometer, however far the train was towed to its start. So a controller that
    // a new tally meets is marked as one that has served before.
    if (tally().token == 0 && shown_token == 0) {
      shown_token = 1;
      link_.write(reg::kToken, std::array{shown_token});
    }
    carry_over(shown_token, {pulses});
    acknowledged_.reset();
  }
  odometer_sound_ = true;

  Tally latest = tally();
  const auto metres = [&](std::uint64_t raw) {
    // Below zero for a beacon that was seen before the tally began.
    return static_cast<double>(static_cast<std::int64_t>(raw + latest.offsets[0])) / wheel_pulses_;
  };
  TrainReading reading{metres(pulses), firmware::get<std::uint32_t>(status, reg::kSpeed) / speed_pulses_};
  if (status[reg::kBeaconSeen] != 0) {
    reading.beacon = {BeaconId{firmware::get<std::uint32_t>(status, reg::kBeacon)},
                      metres(net_pulses(status, reg::kBeaconOdometer, reg::kBeaconBackwards))};
  }
  // The totals are written only at rest, which spares the flash ten writes a second.
  latest.at_rest = reading.speed == 0 && !wants_traction_;
  if (latest.at_rest) latest.totals[0] = pulses + latest.offsets[0];
  keep(latest);
  return reading;
}

}  // namespace railmesh
