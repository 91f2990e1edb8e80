#pragma once

// What every Cortex-M has, whoever made the chip: the vector table, SysTick, and the reset.

#include <array>
#include <cstddef>
#include <cstdint>

#include "firmware/pins.hpp"

namespace railmesh::firmware::board {

using Address = std::uintptr_t;
using Handler = void (*)();

inline volatile std::uint32_t& at(Address address) {
  return *reinterpret_cast<volatile std::uint32_t*>(address);  // NOLINT(performance-no-int-to-ptr)
}

inline void set_bits(Address address, std::uint32_t bits) {
  at(address) = at(address) | bits;
}

// A peripheral faults if it is used within a few cycles of getting its clock. Reading the gate back waits
// for the write to arrive, and the rest is for the peripheral.
inline void enable_clocks(Address gate, std::uint32_t bits) {
  set_bits(gate, bits);
  for (int read = 0; read < 3; ++read) [[maybe_unused]]
    const std::uint32_t gates = at(gate);
}

// Up to 2^24 of the processor's cycles. Only before start_ticking(), since it borrows SysTick.
void wait_cycles(std::uint32_t cycles);

// Under the rig the clock only times gaps on the Modbus line, and a slow one spares the emulator.
void start_ticking(std::uint32_t clock_hz, bool rig);

void enable_interrupt(unsigned number);

// With interrupts held back, a byte that comes just after the check still ends the wait.
inline void sleep_unless(bool (*has_work)()) {
  asm volatile("cpsid i" ::: "memory");
  if (!has_work()) asm volatile("wfi");
  asm volatile("cpsie i" ::: "memory");
}

[[noreturn]] void on_reset();
void on_tick();

// A reset leaves every output dead, which is the safe state.
[[noreturn]] void on_fault();

struct Interrupt {
  unsigned number;
  Handler handler;
};

// It follows the initial stack pointer, which the linker script supplies. All that is not listed is a fault.
template <std::size_t kInterrupts, std::size_t kUsed>
constexpr auto vector_table(const std::array<Interrupt, kUsed>& used) {
  constexpr std::size_t kSysTick = 14, kFirstInterrupt = 15;
  std::array<Handler, kFirstInterrupt + kInterrupts> vectors{};
  vectors.fill(on_fault);
  vectors[0] = on_reset;
  vectors[kSysTick] = on_tick;
  for (const Interrupt& one : used) vectors[kFirstInterrupt + one.number] = one.handler;
  return vectors;
}

}  // namespace railmesh::firmware::board
