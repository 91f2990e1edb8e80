#pragma once

// The Modbus register map, shared by the firmware and the daemons' driver. docs/firmware.md describes it.
// Other makers' controllers implement it too, so an address never changes its meaning.

#include <array>
#include <cstddef>
#include <cstdint>

namespace railmesh::firmware {

using Register = std::uint16_t;

inline constexpr Register kMapVersion = 1;
inline constexpr std::size_t kWays = 8;

enum class Role : Register { trackside = 1, train = 2 };
enum class Lie : Register { none, first, second };
enum class RoadPhase : Register { open, warning, closed };
enum class RoadOrder : Register { close, open };
enum class Drive : Register { emergency_brake, engine_blocked, traction };
enum class Reverser : Register { none, ab, ba };

namespace flag {
inline constexpr Register kDaemonSilent = 1U << 0;
inline constexpr Register kStrayWheel = 1U << 1;  // a wheel passed where no vehicle was detected
inline constexpr Register kMotorResting = 1U << 2;
inline constexpr Register kBrakeApplied = 1U << 3;
}  // namespace flag

// A value of several registers has its most significant one first.
namespace reg {
inline constexpr Register kVersion = 0;
inline constexpr Register kRole = 1;
inline constexpr Register kWiredWays = 2;
inline constexpr Register kFlags = 3;
inline constexpr Register kSequence = 4;  // of the latest command
inline constexpr Register kToken = 5;     // the daemon's to write; 0 tells it that the counters began anew

inline constexpr Register kPoint = 8;
inline constexpr Register kRoad = 9;
inline constexpr Register kOccupied = 10;  // a bit for each way
inline constexpr Register kPassages = 11;  // a register for each way

inline constexpr Register kOdometer = 8;  // four registers, in wheel pulses in either direction
inline constexpr Register kSpeed = 12;    // two, in pulses a second
inline constexpr Register kBeaconSeen = 14;
inline constexpr Register kBeacon = 15;          // two
inline constexpr Register kBeaconOdometer = 17;  // four

// Two registers each: those of the odometer's pulses that went against the reverser, by now and at the
// beacon.
inline constexpr Register kBackwards = 21;
inline constexpr Register kBeaconBackwards = 6;

// Each role has a block of its own, so that a crossed cable cannot turn a point's order into traction.
inline constexpr Register kTracksideCommand = 100;  // sequence, Lie, RoadOrder
inline constexpr Register kTrainCommand = 200;      // sequence, Drive, Reverser
}  // namespace reg

using Status = std::array<Register, 24>;  // from address 0
using Command = std::array<Register, 3>;

template <typename Wide>
constexpr void put(Status& status, std::size_t address, Wide value) {
  for (std::size_t i = sizeof(Wide) / 2; i-- > 0; value >>= 16U) {
    status[address + i] = static_cast<Register>(value);
  }
}

template <typename Wide>
constexpr Wide get(const Status& status, std::size_t address) {
  Wide value = 0;
  for (std::size_t i = 0; i < sizeof(Wide) / 2; ++i) value = value << 16U | status[address + i];
  return value;
}

}  // namespace railmesh::firmware
