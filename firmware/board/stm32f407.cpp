// The board layer for an ST STM32F407 with an 8 MHz crystal, on pins that the STM32F4DISCOVERY leaves free.
// docs/firmware.md has the pin table, and stm32f407.repl describes the chip to Renode.

#include <atomic>
#include <initializer_list>

#include "firmware/board/board.hpp"
#include "firmware/board/cortex_m.hpp"

namespace railmesh::firmware::board {
namespace {

constexpr std::uint32_t kClockHz = 40'000'000;  // slow enough for both peripheral buses, undivided
constexpr std::uint32_t kBaud = 115'200;

namespace rcc {
constexpr Address kControl = 0x40023800, kPll = 0x40023804, kConfig = 0x40023808;
constexpr Address kAhb1Gates = 0x40023830, kApb1Gates = 0x40023840, kApb2Gates = 0x40023844;
constexpr std::uint32_t kCrystalOn = 1U << 16, kCrystalReady = 1U << 17, kWatchCrystal = 1U << 19;
constexpr std::uint32_t kPllOn = 1U << 24, kPllReady = 1U << 25;
}  // namespace rcc

constexpr Address kFlashAccess = 0x40023C00;

namespace watchdog {
constexpr Address kKey = 0x40003000, kPrescaler = 0x40003004, kReload = 0x40003008, kUpdating = 0x4000300C;
constexpr std::uint32_t kStart = 0xCCCC, kUnlock = 0x5555, kFeed = 0xAAAA;
}  // namespace watchdog

namespace exti {
constexpr Address kSources = 0x40013808, kMask = 0x40013C00, kRisingEdge = 0x40013C08, kPending = 0x40013C14;
}

namespace gpio {
constexpr Address kA = 0x40020000, kB = 0x40020400, kC = 0x40020800, kD = 0x40020C00, kE = 0x40021000;
constexpr Address kMode = 0x00, kPull = 0x0C, kInput = 0x10, kSetAndClear = 0x18, kFunction = 0x20;
constexpr std::uint32_t kIn = 0, kOut = 1, kAlternate = 2, kPullUp = 1, kPullDown = 2;
}  // namespace gpio

namespace uart {
constexpr std::array<Address, 3> kBase{0x40004400, 0x40004800, 0x40004C00};  // by Port: USART2, USART3, UART4
constexpr Address kStatus = 0x00, kData = 0x04, kDivisor = 0x08, kControl = 0x0C;
constexpr std::uint32_t kOverrun = 1U << 3, kReceived = 1U << 5, kRoomToSend = 1U << 7;
// 8N1, both ways. An interrupt is enabled by the bit that its flag has in the status.
constexpr std::uint32_t kListening = 1U << 13 | 1U << 3 | 1U << 2 | kReceived;
}  // namespace uart

constexpr unsigned kExti0 = 6, kExti1 = 7, kUsart2 = 38, kUsart3 = 39, kUart4 = 52, kInterrupts = 82;

struct Pin {
  Address port;
  unsigned number;
};
using Nibble = std::array<Pin, 4>;

constexpr Nibble kWheelA{{{gpio::kD, 0}, {gpio::kD, 1}, {gpio::kD, 2}, {gpio::kD, 3}}};
constexpr Nibble kWheelB{{{gpio::kB, 12}, {gpio::kB, 13}, {gpio::kB, 14}, {gpio::kB, 15}}};
constexpr Nibble kNoVehicle{{{gpio::kE, 4}, {gpio::kE, 5}, {gpio::kE, 6}, {gpio::kE, 7}}};
constexpr Nibble kContacts{{{gpio::kC, 4}, {gpio::kC, 5}, {gpio::kC, 8}, {gpio::kC, 9}}};
constexpr Pin kRoleJumper{gpio::kE, 8}, kRigJumper{gpio::kE, 9};               // to ground
constexpr unsigned kFirstOutput = 10, kOutputs = 6;                            // PE10 to PE15
constexpr std::uint32_t kWheelPulseLine = 1U << 0, kSpeedPulseLine = 1U << 1;  // PD0, PD1

// Between an interrupt and the main loop, of which one adds and the other takes. The UARTs have no queues.
class ByteQueue {
 public:
  [[nodiscard]] bool empty() const { return added_ == taken_; }
  [[nodiscard]] bool full() const { return static_cast<std::uint8_t>(added_ + 1) == taken_; }

  // A byte that does not fit is dropped, and its frame then fails its check.
  void add(std::uint8_t byte) {
    if (full()) return;
    bytes_[added_] = byte;
    ++added_;
  }

  std::optional<std::uint8_t> take() {
    if (empty()) return std::nullopt;
    const std::uint8_t byte = bytes_[taken_];
    ++taken_;
    return byte;
  }

 private:
  std::array<std::uint8_t, 256> bytes_{};
  std::atomic<std::uint8_t> added_;
  std::atomic<std::uint8_t> taken_;
};

struct Line {
  ByteQueue in;
  ByteQueue out;
};

constinit std::array<Line, 3> lines;  // by Port
std::atomic<std::uint32_t> wheel_pulses;
std::atomic<std::uint32_t> speed_pulses;

Line& line(Port port) {
  return lines[static_cast<std::size_t>(port)];
}

volatile std::uint32_t& uart_register(Port port, Address offset) {
  return at(uart::kBase[static_cast<std::size_t>(port)] + offset);
}

void wait_until(Address address, std::uint32_t mask, std::uint32_t value) {
  while ((at(address) & mask) != value) {
  }
}

// It has an oscillator of its own, of 17 to 47 kHz, so it bites after 0.07 to 0.19 s whatever has stopped.
void start_watchdog() {
  using namespace watchdog;
  at(kKey) = kStart;
  at(kKey) = kUnlock;
  at(kPrescaler) = 3;  // divide by 32
  at(kReload) = 100;
  wait_until(kUpdating, 0x3, 0);
  at(kKey) = kFeed;
}

// The internal oscillator can be 8% out, which is more than the timers may be. A crystal that does not start
// leaves the chip to its watchdog, and one that stops raises the NMI, which resets it too.
void start_clock() {
  using namespace rcc;
  set_bits(kControl, kCrystalOn);
  wait_until(kControl, kCrystalReady, kCrystalReady);
  set_bits(kControl, kWatchCrystal);

  // From the crystal: 8 MHz / 4 * 160 / 8, and / 7 for the 48 MHz domain. Bit 29 is reserved, and set.
  at(kPll) = 1U << 29 | 7U << 24 | 1U << 22 | 3U << 16 | 160U << 6 | 4U;
  set_bits(kControl, kPllOn);
  wait_until(kControl, kPllReady, kPllReady);
  at(kFlashAccess) = 1;  // one wait state
  wait_until(kFlashAccess, 0x7, 1);
  at(kConfig) = 0x2;  // run from the PLL
  wait_until(kConfig, 0xC, 0x8);

  enable_clocks(kAhb1Gates, 0x1F);        // GPIO A to E
  enable_clocks(kApb1Gates, 0x7U << 17);  // the three UARTs
  enable_clocks(kApb2Gates, 1U << 14);    // SYSCFG
}

// Sets one pin's field in a row of registers that have `width` bits for each.
void set_field(Pin pin, Address first, unsigned width, std::uint32_t value) {
  const unsigned bit = pin.number * width;
  volatile std::uint32_t& word = at(pin.port + first + 4 * (bit / 32));
  word = (word & ~(((1U << width) - 1) << bit % 32)) | value << bit % 32;
}

void use_pin(Pin pin, std::uint32_t mode, std::uint32_t pull) {
  set_field(pin, gpio::kPull, 2, pull);
  set_field(pin, gpio::kMode, 2, mode);
}

bool is_high(Pin pin) {
  return (at(pin.port + gpio::kInput) >> pin.number & 1U) != 0;
}

std::uint8_t levels(const Nibble& pins) {
  std::uint8_t bits = 0;
  for (std::size_t i = 0; i < pins.size(); ++i) bits |= (is_high(pins[i]) ? 1U : 0U) << i;
  return bits;
}

void start_pins() {
  using namespace gpio;
  for (unsigned i = 0; i < kOutputs; ++i) use_pin({kE, kFirstOutput + i}, kOut, kPullDown);
  // A broken wire reads as a contact that is open, and as a vehicle.
  for (const Nibble& pins : {kWheelA, kWheelB, kNoVehicle, kContacts}) {
    for (const Pin pin : pins) use_pin(pin, kIn, kPullDown);
  }
  for (const Pin pin : {kRoleJumper, kRigJumper}) use_pin(pin, kIn, kPullUp);
  wait_cycles(kClockHz / 1000);  // the pull-ups are weak
}

void start_port(Port port, unsigned interrupt, std::uint32_t function, std::initializer_list<Pin> pins) {
  for (const Pin pin : pins) {
    set_field(pin, gpio::kFunction, 4, function);
    use_pin(pin, gpio::kAlternate, gpio::kPullUp);
  }
  uart_register(port, uart::kDivisor) = (kClockHz + kBaud / 2) / kBaud;
  uart_register(port, uart::kControl) = uart::kListening;
  enable_interrupt(interrupt);
}

void start_counting_pulses() {
  at(exti::kSources) = 0x33;  // lines 0 and 1 from port D
  at(exti::kRisingEdge) = kWheelPulseLine | kSpeedPulseLine;
  at(exti::kMask) = kWheelPulseLine | kSpeedPulseLine;
  enable_interrupt(kExti0);
  enable_interrupt(kExti1);
}

void on_pulse() {
  const std::uint32_t pending = at(exti::kPending);
  at(exti::kPending) = pending;
  if ((pending & kWheelPulseLine) != 0) ++wheel_pulses;
  if ((pending & kSpeedPulseLine) != 0) ++speed_pulses;
}

// Reading the status and then the data also clears an overrun.
template <Port kPort>
void on_uart() {
  using namespace uart;
  const std::uint32_t status = uart_register(kPort, kStatus);
  if ((status & (kReceived | kOverrun)) != 0) line(kPort).in.add(uart_register(kPort, kData));
  if ((status & kRoomToSend) == 0) return;
  if (const auto byte = line(kPort).out.take()) {
    uart_register(kPort, kData) = *byte;
  } else {
    uart_register(kPort, kControl) = kListening;
  }
}

[[gnu::used, gnu::section(".vectors")]] constexpr auto kVectors = vector_table<kInterrupts>(std::array{
    Interrupt{kExti0, on_pulse}, Interrupt{kExti1, on_pulse}, Interrupt{kUsart2, on_uart<Port::modbus>},
    Interrupt{kUsart3, on_uart<Port::rig>}, Interrupt{kUart4, on_uart<Port::beacon>}});

}  // namespace

Setup start() {
  start_watchdog();
  start_clock();
  start_pins();
  const Setup setup{is_high(kRoleJumper) ? Role::trackside : Role::train, !is_high(kRigJumper),
                    kWheelA.size()};
  start_port(Port::modbus, kUsart2, 7, {{gpio::kA, 2}, {gpio::kA, 3}});
  if (setup.rig) {
    start_port(Port::rig, kUsart3, 7, {{gpio::kD, 8}, {gpio::kD, 9}});
  } else if (setup.role == Role::train) {
    start_port(Port::beacon, kUart4, 8, {{gpio::kA, 1}});
    start_counting_pulses();
  }
  start_ticking(kClockHz, setup.rig);
  return setup;
}

Inputs sample() {
  return {.wheel_a = levels(kWheelA),
          .wheel_b = levels(kWheelB),
          .vehicle = static_cast<std::uint8_t>(levels(kNoVehicle) ^ 0x0FU),
          .contacts = levels(kContacts),
          .wheel_pulses = wheel_pulses.exchange(0),
          .speed_pulses = speed_pulses.exchange(0)};
}

void drive(Outputs outputs) {
  constexpr std::uint32_t kAll = (1U << kOutputs) - 1;
  at(gpio::kE + gpio::kSetAndClear) = ((~outputs & kAll) << 16 | (outputs & kAll)) << kFirstOutput;
  at(watchdog::kKey) = watchdog::kFeed;
}

std::optional<std::uint8_t> receive(Port port) {
  return line(port).in.take();
}

bool can_send(Port port) {
  return !line(port).out.full();
}

void send(Port port, std::uint8_t byte) {
  line(port).out.add(byte);
  uart_register(port, uart::kControl) = uart::kListening | uart::kRoomToSend;
}

void sleep() {
  sleep_unless([] { return !line(Port::modbus).in.empty() || !line(Port::rig).in.empty(); });
}

}  // namespace railmesh::firmware::board
