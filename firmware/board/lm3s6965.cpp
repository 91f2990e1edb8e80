// The board layer for a TI Stellaris LM3S6965 with an 8 MHz crystal, which QEMU emulates as lm3s6965evb.
// docs/firmware.md has the pin table.

#include <atomic>

#include "firmware/board/board.hpp"
#include "firmware/board/cortex_m.hpp"

namespace railmesh::firmware::board {
namespace {

constexpr std::uint32_t kClockHz = 50'000'000;
constexpr std::uint32_t kBaud = 115'200;

namespace system_control {
constexpr Address kBrownOut = 0x400FE030, kRawInterrupts = 0x400FE050, kAcknowledge = 0x400FE058;
constexpr Address kClock = 0x400FE060;
constexpr Address kGates0 = 0x400FE100, kGates1 = 0x400FE104, kGates2 = 0x400FE108;
}  // namespace system_control

namespace watchdog {
constexpr Address kLoad = 0x40000000, kControl = 0x40000008, kFeed = 0x4000000C;
}

namespace gpio {
constexpr Address kA = 0x40004000, kB = 0x40005000, kC = 0x40006000, kD = 0x40007000;
constexpr Address kE = 0x40024000, kG = 0x40026000;
constexpr Address kData = 0x3FC, kDirection = 0x400, kRisingEdge = 0x40C, kInterruptMask = 0x410;
constexpr Address kPending = 0x418, kAcknowledge = 0x41C, kAlternate = 0x420;
constexpr Address kPullUp = 0x510, kPullDown = 0x514, kDigital = 0x51C;
}  // namespace gpio

namespace uart {
constexpr std::array<Address, 3> kBase{0x4000C000, 0x4000D000, 0x4000E000};  // by Port
constexpr Address kData = 0x00, kFlags = 0x18, kDivisor = 0x24, kFraction = 0x28, kLine = 0x2C;
constexpr Address kControl = 0x30, kInterruptMask = 0x38, kAcknowledge = 0x44;
constexpr std::uint32_t kNothingReceived = 1U << 4, kNoRoomToSend = 1U << 5;
}  // namespace uart

constexpr unsigned kGpioB = 1, kUart0 = 5, kUart1 = 6, kInterrupts = 7;

constexpr std::uint32_t kOutputPins = 0xFC;                                  // PA2 to PA7
constexpr std::uint32_t kWheelPulsePin = 1U << 0, kSpeedPulsePin = 1U << 1;  // PB0, PB1
constexpr std::uint32_t kRoleJumper = 1U << 4, kRigJumper = 1U << 5;         // PB4, PB5; to ground
constexpr Register kWiredWays = 4;

std::atomic<std::uint32_t> wheel_pulses;
std::atomic<std::uint32_t> speed_pulses;

volatile std::uint32_t& uart_register(Port port, Address offset) {
  return at(uart::kBase[static_cast<std::size_t>(port)] + offset);
}

bool has_byte(Port port) {
  return (uart_register(port, uart::kFlags) & uart::kNothingReceived) == 0;
}

void start_clock() {
  using namespace system_control;
  constexpr std::uint32_t kCrystalOff = 1U << 0, kBypassPll = 1U << 11, kPllOff = 1U << 13,
                          kDivide = 1U << 22;
  constexpr std::uint32_t kInternalOscillator = 1U << 4, kCrystalOf8Mhz = 0xEU << 6;
  constexpr std::uint32_t kFromPll = 3U << 23 | kDivide | kCrystalOf8Mhz;  // 200 MHz, divided by 4
  constexpr std::uint32_t kPllLocked = 1U << 6;

  // Nothing says when the crystal has settled. This is over 50 ms of the internal oscillator at its fastest.
  constexpr std::uint32_t kCrystalSettles = 800'000;
  at(kClock) = (kFromPll | kBypassPll | kPllOff | kInternalOscillator) & ~(kCrystalOff | kDivide);
  wait_cycles(kCrystalSettles);

  at(kAcknowledge) = kPllLocked;
  at(kClock) = kFromPll | kBypassPll;
  while ((at(kRawInterrupts) & kPllLocked) == 0) {
  }
  at(kClock) = kFromPll;
  enable_clocks(kGates0, 1U << 3);  // the watchdog
  enable_clocks(kGates1, 0x07);     // three UARTs
  enable_clocks(kGates2, 0x7F);     // GPIO A to G
}

void use_pins(Address port, std::uint32_t pins, Address as) {
  set_bits(port + as, pins);
  set_bits(port + gpio::kDigital, pins);
}

void start_port(Port port, Address pin_port, std::uint32_t pins) {
  constexpr std::uint32_t kSixtyFourths = (4 * kClockHz + kBaud / 2) / kBaud;
  use_pins(pin_port, pins, gpio::kAlternate);
  uart_register(port, uart::kDivisor) = kSixtyFourths / 64;
  uart_register(port, uart::kFraction) = kSixtyFourths % 64;
  uart_register(port, uart::kLine) = 0x70;           // 8N1, with FIFOs
  uart_register(port, uart::kInterruptMask) = 0x50;  // on receiving
  uart_register(port, uart::kControl) = 0x301;
}

void start_pins() {
  using namespace gpio;
  use_pins(kA, kOutputPins, kDirection);
  // A broken wire reads as a contact that is open, and as a vehicle.
  use_pins(kB, 0x0F, kPullDown);
  use_pins(kC, 0xF0, kPullDown);
  use_pins(kD, 0xF0, kPullDown);
  use_pins(kE, 0x0F, kPullDown);
  use_pins(kB, kRoleJumper | kRigJumper, kPullUp);
  start_port(Port::modbus, kA, 0x03);
  start_port(Port::rig, kD, 0x0C);
  start_port(Port::beacon, kG, 0x03);
  wait_cycles(kClockHz / 1000);  // the pull-ups are weak
}

void on_pulse() {
  const std::uint32_t pending = at(gpio::kB + gpio::kPending);
  at(gpio::kB + gpio::kAcknowledge) = pending;
  if ((pending & kWheelPulsePin) != 0) ++wheel_pulses;
  if ((pending & kSpeedPulsePin) != 0) ++speed_pulses;
}

// It only wakes the main loop, which takes the bytes.
void on_byte() {
  for (const Port port : {Port::modbus, Port::rig}) uart_register(port, uart::kAcknowledge) = 0x50;
}

[[gnu::used, gnu::section(".vectors")]] constexpr auto kVectors = vector_table<kInterrupts>(
    std::array{Interrupt{kGpioB, on_pulse}, Interrupt{kUart0, on_byte}, Interrupt{kUart1, on_byte}});

}  // namespace

Setup start() {
  set_bits(system_control::kBrownOut, 1U << 1);  // reset, and do not run on with too low a voltage
  start_clock();
  start_pins();
  const std::uint32_t fitted = ~at(gpio::kB + gpio::kData);
  const Setup setup{(fitted & kRoleJumper) != 0 ? Role::train : Role::trackside, (fitted & kRigJumper) != 0,
                    kWiredWays};
  if (!setup.rig) {
    at(watchdog::kLoad) = kClockHz / 10;  // it resets the chip when this runs out twice
    at(watchdog::kControl) = 0x3;
  }
  if (setup.role == Role::train) {
    at(gpio::kB + gpio::kRisingEdge) = kWheelPulsePin | kSpeedPulsePin;
    at(gpio::kB + gpio::kInterruptMask) = kWheelPulsePin | kSpeedPulsePin;
  }
  start_ticking(kClockHz, setup.rig);
  enable_interrupt(kGpioB);
  enable_interrupt(kUart0);
  if (setup.rig) enable_interrupt(kUart1);
  return setup;
}

Inputs sample() {
  const auto nibble = [](Address port, unsigned first_pin) {
    return static_cast<std::uint8_t>(at(port + gpio::kData) >> first_pin & 0x0FU);
  };
  return {.wheel_a = nibble(gpio::kB, 0),
          .wheel_b = nibble(gpio::kC, 4),
          .vehicle = static_cast<std::uint8_t>(nibble(gpio::kD, 4) ^ 0x0FU),
          .contacts = nibble(gpio::kE, 0),
          .wheel_pulses = wheel_pulses.exchange(0),
          .speed_pulses = speed_pulses.exchange(0)};
}

void drive(Outputs outputs) {
  at(gpio::kA + (kOutputPins << 2U)) = std::uint32_t{outputs} << 2U;  // the address masks the pins
  at(watchdog::kFeed) = 1;
}

std::optional<std::uint8_t> receive(Port port) {
  if (!has_byte(port)) return std::nullopt;
  return static_cast<std::uint8_t>(uart_register(port, uart::kData));
}

bool can_send(Port port) {
  return (uart_register(port, uart::kFlags) & uart::kNoRoomToSend) == 0;
}

void send(Port port, std::uint8_t byte) {
  uart_register(port, uart::kData) = byte;
}

void sleep() {
  sleep_unless([] { return has_byte(Port::modbus) || has_byte(Port::rig); });
}

}  // namespace railmesh::firmware::board
