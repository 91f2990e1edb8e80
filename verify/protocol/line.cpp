#include "verify/protocol/line.hpp"

#include <cstring>

namespace railmesh::verify {

static_assert(std::has_unique_object_representations_v<Channel>, "channels are compared as bytes");

Line::Line(const Scenario& whole, const Plan& planned, Numbering numbering)
    : scenario(whole),
      plan(planned),
      wires_(whole.network.boxes.size()),
      slots_(whole.trains.size() + wires_.size()) {
  boxes.reserve(wires_.size());
  trains.reserve(scenario.trains.size());
  for (const BoxId box : scenario.network.boxes.ids()) boxes.emplace_back(scenario, planned, box, numbering);
  for (const TrainId train : scenario.trains.ids()) {
    trains.emplace_back(scenario, planned, train, numbering);
    for (const BoxId box : planned[train].boxes()) wires_[box].push_back({train, slots_++});
  }
}

World Line::initial(const Faults& faults) {
  World world{std::vector<Serial>(slots_), faults};
  for (const TrainId train : trains.ids()) world.parts[slot_of(train)] = trains[train].initial();
  for (const BoxId box : boxes.ids()) {
    Serial& serial = world.parts[slot_of(box)];
    serial = boxes[box].initial();
    for (const Wire& wire : wires_[box]) {
      for (const Spot& spot : place_of(world, wire.train).under) {
        if (spot.box == box)
          serial = boxes[box].sense(serial, {.kind = Stride::Kind::front, .spot = spot}).next;
      }
      const bool seeded = !at(world, box).held_by(wire.train).empty();
      world.parts[wire.slot] = add(seeded ? Channel{.at_box = 1, .on_disk = 1} : Channel{});
    }
  }
  return world;
}

std::size_t Line::slot_of(TrainId train, BoxId box) const {
  const auto wire = std::ranges::find(wires_[box], train, &Wire::train);
  require(wire != wires_[box].end(), "a train speaks only to the boxes of its journey");
  return wire->slot;
}

std::uint16_t Line::content_of(const TrainNode& node, BoxId box) {
  const Link& link = *node.link_to(box);
  return boxes[box].content_of({link.wants, link.version, node.state.ledger.life});
}

Channel Line::channel(const World& world, std::size_t slot) const {
  Channel channel;
  std::memcpy(static_cast<void*>(&channel), channels_[world.parts[slot]].data(), sizeof channel);
  return channel;
}

Serial Line::add(const Channel& channel) {
  return channels_.insert({reinterpret_cast<const std::uint8_t*>(&channel), sizeof channel}).first;
}

std::size_t Line::bytes() const {
  std::size_t total = channels_.bytes();
  for (const TrainModel& train : trains) total += train.bytes();
  for (const BoxModel& box : boxes) total += box.bytes();
  return total;
}

std::size_t Line::most_states() const {
  std::size_t most = channels_.size();
  for (const TrainModel& train : trains) most = std::max(most, train.size());
  for (const BoxModel& box : boxes) most = std::max(most, box.size());
  return most;
}

std::size_t Line::most_contents() const {
  std::size_t most = 0;
  for (const BoxModel& box : boxes) most = std::max({most, box.requests().size(), box.replies().size()});
  return most;
}

}  // namespace railmesh::verify
