#include "verify/protocol/channel.hpp"

#include <bit>

namespace railmesh::verify {
namespace {

template <typename Visit>
void for_each_age(Channel& channel, Visit visit) {
  if (channel.at_box != kAgeless) visit(channel.at_box);
  if (channel.on_disk != kAgeless) visit(channel.on_disk);
  for (Message& message : channel.requests.all()) visit(message.age);
  for (Message& message : channel.replies.all()) {
    if (message.age != kAgeless) visit(message.age);
  }
}

// The lower of two ages, or of two places in a list, is the newer.
Order order_of(std::size_t rank, std::size_t known) {
  if (rank == known) return Order::same;
  return rank < known ? Order::newer : Order::older;
}

}  // namespace

void Messages::push(Message message) {
  std::shift_right(slots.begin(), slots.end(), 1);
  slots.front() = message;
  if (size < slots.size()) ++size;
}

Order Channel::order_at_box(Age age) const {
  return order_of(age, at_box);
}

void Channel::grow_older() {
  for_each_age(*this, [](Age& age) { ++age; });
}

// A reply that only repeats the one before stands for both, since no other revision lies between them.
void Channel::add_reply(std::uint16_t content, Age age) {
  const Message& newest = replies.slots.front();
  if (replies.size == 0 || newest.content != content || newest.age != age) replies.push({content, age});
}

void Channel::heard(std::size_t place) {
  for (std::size_t i = 0; i < replies.size; ++i) replies.slots[i].revision = order_of(i, place);
}

void Channel::keep_newest(std::size_t old) {
  const auto any = [](const Message& /*message*/) { return true; };
  requests.keep(old, any);
  replies.keep(old + 1, any);
}

void Channel::lose_stale() {
  requests.keep(requests.size, [&](const Message& one) { return one.age <= std::max(at_box, on_disk); });
  replies.keep(replies.size, [](const Message& one) { return one.age == 0 && one.revision != Order::older; });
}

void Channel::close_gaps_in_ages() {
  std::uint32_t used = 1;
  for_each_age(*this, [&](Age age) { used |= 1U << age; });
  for_each_age(*this, [&](Age& age) { age = std::popcount(used & ((1U << age) - 1)); });
}

}  // namespace railmesh::verify
