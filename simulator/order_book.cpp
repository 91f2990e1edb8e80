#include "simulator/order_book.hpp"

namespace railmesh::simulator {

Matter matter_of(Verb verb) {
  switch (verb) {
    case Verb::hold:
    case Verb::resume:
    case Verb::cancel: return Matter::hold;
    case Verb::withdraw: return Matter::withdrawal;
    case Verb::block:
    case Verb::unblock: return Matter::block;
    case Verb::limit: return Matter::limit;
    case Verb::direction: return Matter::direction;
    case Verb::close:
    case Verb::open:
    case Verb::restore_automatic: return Matter::mode;
    case Verb::release: return Matter::dispute;
    case Verb::commission: return Matter::commissioning;
  }
  fail("every verb has its matter");
}

std::uint64_t OrderBook::enter(const Instruction& instruction) {
  entries_[{instruction.target, matter_of(instruction.verb)}] = {instruction, ++entered_};
  return entered_;
}

bool OrderBook::stands(const Instruction& instruction, std::uint64_t number) const {
  return entries_.at({instruction.target, matter_of(instruction.verb)}).number == number;
}

Instruction OrderBook::standing(Target target, Matter matter) const {
  if (has(target, matter)) return entries_.at({target, matter}).instruction;
  constexpr std::array kAsAtFirst{Verb::resume, Verb::unblock, Verb::limit, Verb::restore_automatic};
  const auto* verb = std::ranges::find(kAsAtFirst, matter, matter_of);
  require(verb != kAsAtFirst.end(), "only what lasts is restated");
  return {.verb = *verb, .target = target};
}

}  // namespace railmesh::simulator
