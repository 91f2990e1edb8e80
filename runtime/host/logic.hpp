#pragma once

// A controller as its host sees it: a box's or a train's. It decides, and the host carries out.

#include <memory>

#include "runtime/field/field.hpp"

namespace railmesh::runtime {

// What one cycle has come to, for save_act_speak().
struct Work {
  bool save = false;
  std::optional<wire::Outputs> outputs;
  std::vector<wire::RadioMessage> messages;
};

class Logic {
 public:
  virtual ~Logic() = default;

  // The durable state of a line that is being set up, and the present one.
  [[nodiscard]] virtual std::string seed() const = 0;
  [[nodiscard]] virtual std::string durable() const = 0;

  // Begins a life from a journal's state, or blank. Returns false if the state makes no sense.
  virtual bool restore(std::string_view state) = 0;
  virtual void restore_blank() = 0;

  // Begins a cycle. Only if it returns true may messages and commands follow.
  virtual bool sense(const Sample& sample, Work& work) = 0;
  virtual void hear(const wire::RadioMessage& message, Work& work) = 0;

  // Returns the refusal, if any.
  virtual std::string_view obey(const wire::Command& command, Work& work) = 0;

  [[nodiscard]] virtual Seconds next_wake() const = 0;
  [[nodiscard]] virtual wire::Status status() const = 0;
};

}  // namespace railmesh::runtime
