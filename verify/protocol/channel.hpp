#pragma once

// The radio between one train and one box. A message stays in the air, so it can arrive at any time, more
// than once, or never.
//
// The cores only copy and compare versions and revisions, so only their order is kept. That is what lets a
// search of repeating trains end.

#include <array>
#include <span>

#include "verify/protocol/event.hpp"

namespace railmesh::verify {

// Of a message, beside what its receiver has.
enum class Order : std::uint8_t { older, same, newer };

// The rank of a version among those that still appear on the link. The train's current one is 0.
using Age = std::uint8_t;
inline constexpr Age kAgeless = 255;  // of a box that has no version at all

struct Message {
  std::uint16_t content = 0;  // in its box's list
  Age age = 0;
  Order revision = Order::newer;  // of a reply
  bool operator==(const Message&) const = default;
};

// The newest first. The slots beyond the end are blank, so that equal lists have equal bytes.
struct Messages {
  std::array<Message, kMaxOldMessages + 1> slots{};
  std::uint16_t size = 0;

  std::span<Message> all() { return std::span(slots).first(size); }
  void push(Message message);

  template <typename Keep>
  void keep(std::size_t most, Keep wanted) {
    Messages kept;
    for (const Message& message : all()) {
      if (kept.size < most && wanted(message)) kept.slots[kept.size++] = message;
    }
    *this = kept;
  }

  bool operator==(const Messages&) const = default;
};

struct Channel {
  Age at_box = kAgeless;
  Age on_disk = kAgeless;  // the box's
  Messages requests;       // superseded ones: the current one is in the train's ledger
  Messages replies;

  [[nodiscard]] Order order_at_box(Age age) const;

  // The train has taken a new version.
  void grow_older();

  void add_reply(std::uint16_t content, Age age);

  // The train has taken the revision of this reply for its own.
  void heard(std::size_t place);

  // Loses all but the newest reply and this many superseded messages each way.
  void keep_newest(std::size_t old);

  // Loses the messages that their receivers must ignore for ever.
  void lose_stale();

  void close_gaps_in_ages();

  bool operator==(const Channel&) const = default;
};

}  // namespace railmesh::verify
