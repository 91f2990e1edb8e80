#include "firmware/board/cortex_m.hpp"

#include <algorithm>
#include <atomic>

#include "firmware/board/board.hpp"

namespace railmesh::firmware::board {
namespace {

constexpr Address kTickControl = 0xE000E010, kTickReload = 0xE000E014, kTickValue = 0xE000E018;
constexpr Address kEnableInterrupts = 0xE000E100, kResetControl = 0xE000ED0C;
constexpr std::uint32_t kCountCycles = 0x5, kTickInterrupt = 0x2, kCountedDown = 1U << 16;

constexpr Millis kRigTick = 50;

std::atomic<Millis> clock_now;
Millis tick = 1;

}  // namespace

// From sections.ld.
extern "C" std::uint32_t data_image[], data_begin[], data_end[], bss_begin[], bss_end[];

void on_reset() {
  std::copy(data_image, data_image + (data_end - data_begin), data_begin);
  std::fill(bss_begin, bss_end, 0);
  run();
}

void on_fault() {
  for (;;) at(kResetControl) = 0x05FA0004;
}

void on_tick() {
  clock_now += tick;
}

Millis now() {
  return clock_now;
}

void wait_cycles(std::uint32_t cycles) {
  at(kTickReload) = cycles - 1;
  at(kTickValue) = 0;
  at(kTickControl) = kCountCycles;
  while ((at(kTickControl) & kCountedDown) == 0) {
  }
  at(kTickControl) = 0;
}

void start_ticking(std::uint32_t clock_hz, bool rig) {
  tick = rig ? kRigTick : 1;
  at(kTickReload) = clock_hz / 1000 * tick - 1;
  at(kTickValue) = 0;
  at(kTickControl) = kCountCycles | kTickInterrupt;
}

void enable_interrupt(unsigned number) {
  at(kEnableInterrupts + 4 * (number / 32)) = 1U << number % 32;
}

}  // namespace railmesh::firmware::board

// The standard library's answer to a broken assumption. Its own would pull in the heap and stdio.
extern "C" void abort() {
  railmesh::firmware::board::on_fault();
}
