// The board layer for a TI Stellaris LM3S6965 with an 8 MHz crystal, which QEMU emulates as lm3s6965evb.
// docs/firmware.md has the pin table.

#include <algorithm>
#include <array>
#include <atomic>

#include "firmware/board/board.hpp"

namespace railmesh::firmware::board {
namespace {

using Address = std::uintptr_t;

volatile std::uint32_t& at(Address address) {
  return *reinterpret_cast<volatile std::uint32_t*>(address);  // NOLINT(performance-no-int-to-ptr)
}

constexpr std::uint32_t kClockHz = 50'000'000;
constexpr std::uint32_t kBaud = 115'200;

namespace system_control {
constexpr Address kRawInterrupts = 0x400FE050, kClock = 0x400FE060;
constexpr Address kGates0 = 0x400FE100, kGates1 = 0x400FE104, kGates2 = 0x400FE108;
}  // namespace system_control

namespace core {
constexpr Address kTickControl = 0xE000E010, kTickReload = 0xE000E014;
constexpr Address kEnableInterrupts = 0xE000E100, kResetControl = 0xE000ED0C;
}  // namespace core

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

enum Interrupt : std::uint8_t { kGpioB = 1, kUart0 = 5, kUart1 = 6, kInterrupts };

constexpr std::uint32_t kOutputPins = 0xFC;                                  // PA2 to PA7
constexpr std::uint32_t kWheelPulsePin = 1U << 0, kSpeedPulsePin = 1U << 1;  // PB0, PB1
constexpr std::uint32_t kRoleJumper = 1U << 4, kRigJumper = 1U << 5;         // PB4, PB5; to ground
constexpr Register kWiredWays = 4;

// Under the rig the clock only times gaps on the Modbus line, and a slow one spares the emulator.
constexpr Millis kRigTick = 5;

std::atomic<Millis> clock_now;
std::atomic<std::uint32_t> wheel_pulses;
std::atomic<std::uint32_t> speed_pulses;
Millis tick = 1;

volatile std::uint32_t& at(Port port, Address offset) {
  return at(uart::kBase[static_cast<std::size_t>(port)] + offset);
}

bool has_byte(Port port) {
  return (at(port, uart::kFlags) & uart::kNothingReceived) == 0;
}

void start_clock() {
  using namespace system_control;
  // Divide by 4, an 8 MHz crystal, the main oscillator, the PLL on.
  constexpr std::uint32_t kFromPll = 3U << 23 | 1U << 22 | 0xEU << 6;
  constexpr std::uint32_t kBypassPll = 1U << 11, kPllLocked = 1U << 6;
  at(kClock) = kFromPll | kBypassPll;
  while ((at(kRawInterrupts) & kPllLocked) == 0) {
  }
  at(kClock) = kFromPll;
  at(kGates0) = at(kGates0) | 1U << 3;  // the watchdog
  at(kGates1) = 0x07;                   // three UARTs
  at(kGates2) = 0x7F;                   // GPIO A to G
}

void use_pins(Address port, std::uint32_t pins, Address as) {
  at(port + as) = at(port + as) | pins;
  at(port + gpio::kDigital) = at(port + gpio::kDigital) | pins;
}

void start_port(Port port, Address pin_port, std::uint32_t pins) {
  constexpr std::uint32_t kSixtyFourths = (4 * kClockHz + kBaud / 2) / kBaud;
  use_pins(pin_port, pins, gpio::kAlternate);
  at(port, uart::kDivisor) = kSixtyFourths / 64;
  at(port, uart::kFraction) = kSixtyFourths % 64;
  at(port, uart::kLine) = 0x70;           // 8N1, with FIFOs
  at(port, uart::kInterruptMask) = 0x50;  // on receiving
  at(port, uart::kControl) = 0x301;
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
  for (int settle = 0; settle < 10'000; ++settle) asm volatile("nop");  // the pull-ups are weak
}

void on_tick() {
  clock_now += tick;
}

void on_pulse() {
  const std::uint32_t pending = at(gpio::kB + gpio::kPending);
  at(gpio::kB + gpio::kAcknowledge) = pending;
  if ((pending & kWheelPulsePin) != 0) ++wheel_pulses;
  if ((pending & kSpeedPulsePin) != 0) ++speed_pulses;
}

// It only wakes the main loop, which takes the bytes.
void on_byte() {
  for (const Port port : {Port::modbus, Port::rig}) at(port, uart::kAcknowledge) = 0x50;
}

// A reset leaves every output dead, which is the safe state.
[[noreturn]] void on_fault() {
  for (;;) at(core::kResetControl) = 0x05FA0004;
}

// From lm3s6965.ld.
extern "C" std::uint32_t data_image[], data_begin[], data_end[], bss_begin[], bss_end[];

[[noreturn]] void on_reset() {
  std::copy(data_image, data_image + (data_end - data_begin), data_begin);
  std::fill(bss_begin, bss_end, 0);
  run();
}

// It follows the initial stack pointer, which the linker script supplies.
[[gnu::used, gnu::section(".vectors")]] constexpr auto kVectors = [] {
  constexpr std::size_t kSysTick = 14, kFirstInterrupt = 15;
  std::array<void (*)(), kFirstInterrupt + kInterrupts> vectors{};
  vectors.fill(on_fault);
  vectors[0] = on_reset;
  vectors[kSysTick] = on_tick;
  vectors[kFirstInterrupt + kGpioB] = on_pulse;
  vectors[kFirstInterrupt + kUart0] = on_byte;
  vectors[kFirstInterrupt + kUart1] = on_byte;
  return vectors;
}();

}  // namespace

Setup start() {
  start_clock();
  start_pins();
  const std::uint32_t fitted = ~at(gpio::kB + gpio::kData);
  const Setup setup{(fitted & kRoleJumper) != 0 ? Role::train : Role::trackside, (fitted & kRigJumper) != 0,
                    kWiredWays};
  if (setup.rig) {
    tick = kRigTick;
  } else {
    at(watchdog::kLoad) = kClockHz / 10;  // it resets the chip when this runs out twice
    at(watchdog::kControl) = 0x3;
  }
  if (setup.role == Role::train) {
    at(gpio::kB + gpio::kRisingEdge) = kWheelPulsePin | kSpeedPulsePin;
    at(gpio::kB + gpio::kInterruptMask) = kWheelPulsePin | kSpeedPulsePin;
  }
  at(core::kTickReload) = kClockHz / 1000 * tick - 1;
  at(core::kTickControl) = 0x7;
  at(core::kEnableInterrupts) = 1U << kGpioB | 1U << kUart0 | (setup.rig ? 1U << kUart1 : 0);
  return setup;
}

Millis now() {
  return clock_now;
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
  return static_cast<std::uint8_t>(at(port, uart::kData));
}

bool can_send(Port port) {
  return (at(port, uart::kFlags) & uart::kNoRoomToSend) == 0;
}

void send(Port port, std::uint8_t byte) {
  at(port, uart::kData) = byte;
}

void sleep() {
  // With interrupts held back, a byte that comes just after the check still ends the wait.
  asm volatile("cpsid i" ::: "memory");
  if (!has_byte(Port::modbus) && !has_byte(Port::rig)) asm volatile("wfi");
  asm volatile("cpsie i" ::: "memory");
}

}  // namespace railmesh::firmware::board

// The standard library's answer to a broken assumption. Its own would pull in the heap and stdio.
extern "C" void abort() {
  railmesh::firmware::board::on_fault();
}
