#pragma once

// A logic together with its equipment and its requirements. One step moves the equipment, runs a cycle of the
// real scheduler, and judges what came of it.

#include "logic/scheduler.hpp"
#include "verify/search/search.hpp"

namespace railmesh::logic {

using Requirements = std::uint64_t;  // a set, by place in Logic::requirements

struct World {
  State state;
  Values readings;
  Values controls;  // that the last cycle gave
  Values in_force;  // by requirement: 1 between its `once` and its `until`
};

struct Judgement {
  std::optional<Failure> failure;
  Requirements broken = 0;
  Requirements put_to_test = 0;  // those that did not hold merely because their premise was false

  [[nodiscard]] bool bad() const { return failure || broken != 0; }
};

World initial_world(const Logic& logic);

// Every way in which the equipment can stand for the next cycle. The pieces move in the order of the file.
// Throws InputError if there are too many ways to try.
std::vector<Values> next_readings(const Logic& logic, const World& world);

Judgement advance(const Logic& logic, World& world, const Values& readings,
                  std::optional<std::size_t> command, std::vector<Activity>* log = nullptr);

// The `possible` requirements whose condition holds just now.
Requirements attained(const Logic& logic, const World& world);

// A flag for each manual command, as requirements read them.
Values command_flags(const Logic& logic, std::optional<std::size_t> command);

void pack(const World& world, verify::Bytes& bytes);
void unpack(verify::BytesView bytes, World& world);  // into a world of the same logic

}  // namespace railmesh::logic
