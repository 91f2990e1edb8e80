#pragma once

// A controller has few states compared with a whole line. So each of its states is kept once, under a
// number, and each of its steps is computed once.

#include <boost/container_hash/hash.hpp>
#include <cstdint>
#include <deque>
#include <unordered_map>
#include <vector>

#include "protocol/messages.hpp"

namespace railmesh::verify {

using Serial = std::uint32_t;

// Equality decides, so a hash may leave fields out.
template <typename... Values>
void mix(std::size_t& hash, const Values&... values) {
  const auto plain = Overloaded{
      []<typename Kind, typename Number>(const Index<Kind, Number>& place) { return index(place); },
      [](const auto& value) -> const auto& { return value; }};
  (boost::hash_combine(hash, plain(values)), ...);
}
inline void mix_claims(std::size_t& hash, const Claims& claims) {
  for (const Direction reserved : claims.reserved) mix(hash, reserved);
  mix(hash, claims.locked_way().value_or(Way{kMaxWays}), claims.lock.has_value());
}

// A Node has ==, hash() and bytes().
template <typename Node, typename Step>
class Interned {
 public:
  Serial add(Node node) {
    const auto [entry, is_new] = serials_.try_emplace(std::move(node), entries_.size());
    if (is_new) {
      entries_.push_back({&entry->first});
      bytes_ += entry->first.bytes() + kOverhead;
    }
    return entry->second;
  }

  // The step that `input` takes from a state. It stays in place for as long as the table does.
  template <typename Compute>
  const Step& step(Serial from, std::uint64_t input, Compute compute) {
    for (const auto& [known, step] : entries_[from].steps) {
      if (known == input) return *step;
    }
    const Step& step = steps_.emplace_back(compute());
    entries_[from].steps.emplace_back(input, &step);
    bytes_ += sizeof(Step) + kOverhead;
    return step;
  }

  const Node& operator[](Serial serial) const { return *entries_[serial].node; }
  [[nodiscard]] std::size_t size() const { return entries_.size(); }
  [[nodiscard]] std::size_t bytes() const { return bytes_; }

 private:
  static constexpr std::size_t kOverhead = 128;  // of the containers and the allocator, generously

  struct Hash {
    std::size_t operator()(const Node& node) const { return node.hash(); }
  };
  struct Entry {
    const Node* node;
    std::vector<std::pair<std::uint64_t, const Step*>> steps;
  };

  std::unordered_map<Node, Serial, Hash> serials_;
  std::vector<Entry> entries_;
  std::deque<Step> steps_;
  std::size_t bytes_ = 0;
};

}  // namespace railmesh::verify
