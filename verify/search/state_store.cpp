#include "verify/search/state_store.hpp"

#include <string_view>

namespace railmesh::verify {

std::pair<StateId, bool> StateStore::insert(BytesView state) {
  if (4 * size_ >= 3 * slots_.size()) grow();
  const std::string_view text(reinterpret_cast<const char*>(state.data()), state.size());
  const auto hash = static_cast<std::uint32_t>(std::hash<std::string_view>{}(text));
  const std::size_t mask = slots_.size() - 1;
  std::size_t place = hash & mask;
  for (; slots_[place].id != kFree; place = (place + 1) & mask) {
    const Slot slot = slots_[place];
    if (slot.hash == hash && std::ranges::equal((*this)[slot.id], state)) return {slot.id, false};
  }
  if (size_ % kPageStates == 0) pages_.emplace_back().reserve(kPageStates * width_);
  pages_.back().insert(pages_.back().end(), state.begin(), state.end());
  slots_[place] = {hash, static_cast<StateId>(size_++)};
  return {slots_[place].id, true};
}

void StateStore::grow() {
  std::vector<Slot> larger(2 * slots_.size());
  const std::size_t mask = larger.size() - 1;
  for (const Slot slot : slots_) {
    if (slot.id == kFree) continue;
    std::size_t place = slot.hash & mask;
    while (larger[place].id != kFree) place = (place + 1) & mask;
    larger[place] = slot;
  }
  slots_ = std::move(larger);
}

}  // namespace railmesh::verify
