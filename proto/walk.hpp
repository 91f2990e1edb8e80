#pragma once

// Copies a plain value into a protobuf message, or out of one. Each struct lists its members once, in an
// overload of fields(), and that list serves both ways. Every id, enum and number that comes in is checked
// here, so the rest of the program may index with it.

#include <array>
#include <bitset>
#include <functional>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "protocol/status.hpp"

namespace google::protobuf {
class FieldDescriptor;
class Message;
}  // namespace google::protobuf

namespace railmesh::wire {

class Walk {
 public:
  using Visit = std::function<void(Walk&)>;

  // `message` is the name of one in the package railmesh.v1.
  static std::string write(std::string_view message, const Visit& visit);
  static bool read(std::string_view message, std::string_view bytes, const Scenario& scenario,
                   const Visit& visit);

  template <typename T>
  Walk& operator()(const char* name, T& value) {
    copy(slot(name), value);
    return *this;
  }

  // NaN is always refused. Here infinity is too.
  template <typename T>
  Walk& finite(const char* name, T& value) {
    const bool before = std::exchange(finite_, true);
    copy(slot(name), value);
    finite_ = before;
    return *this;
  }

  // One field of a oneof for each alternative.
  template <typename... Cases>
  Walk& one_of(const std::array<const char*, sizeof...(Cases)>& names, std::variant<Cases...>& value) {
    if (reading()) {
      std::size_t i = 0;
      check(((present(slot(names[i++])) && (value.template emplace<Cases>(), true)) || ...));
    }
    std::visit([&](auto& chosen) { (*this)(names[value.index()], chosen); }, value);
    return *this;
  }

  // Refuses the message unless this holds.
  Walk& check(bool holds) {
    if (reading() && !holds) *sound_ = false;
    return *this;
  }

  // The line against which a message is being read, as long as that has gone well.
  [[nodiscard]] const Scenario* line() const { return reading() && *sound_ ? scenario_ : nullptr; }

 private:
  struct Slot {
    const google::protobuf::FieldDescriptor* field;
    int item = -1;  // of a repeated field
  };

  Walk(google::protobuf::Message* message, const Scenario* scenario, bool* sound, bool finite)
      : message_(message), scenario_(scenario), sound_(sound), finite_(finite) {}

  [[nodiscard]] bool reading() const { return scenario_ != nullptr; }
  [[nodiscard]] Slot slot(const char* name) const;
  [[nodiscard]] bool present(Slot slot) const;
  [[nodiscard]] std::size_t items(Slot slot) const;
  Walk nested(Slot slot);
  std::uint64_t get_whole(Slot slot);
  void put_whole(Slot slot, std::uint64_t value);

  void copy(Slot slot, double& value);
  void copy(Slot slot, std::string& value);
  void copy(Slot slot, Alarms& alarms);

  template <typename T>
  [[nodiscard]] bool valid(std::uint64_t number) const {
    if constexpr (std::is_same_v<T, BoxId>) {
      return number < scenario_->network.boxes.size();
    } else if constexpr (std::is_same_v<T, SegmentId>) {
      return number < scenario_->network.segments.size();
    } else if constexpr (std::is_same_v<T, TrainId>) {
      return number < scenario_->trains.size();
    } else if constexpr (std::is_same_v<T, Way>) {
      return number < kMaxWays;
    } else if constexpr (requires { names(T{}); }) {
      return number < names(T{}).size();
    } else {
      return number == static_cast<std::uint64_t>(static_cast<T>(number));
    }
  }

  template <typename T>
  void copy(Slot slot, T& value) {
    if constexpr (std::is_class_v<T>) {
      Walk inner = nested(slot);
      if constexpr (!std::is_empty_v<T>) fields(inner, value);
    } else if (!reading()) {
      put_whole(slot, static_cast<std::uint64_t>(value));
    } else if (const std::uint64_t number = get_whole(slot); valid<T>(number)) {
      value = static_cast<T>(number);
    } else {
      check(false);
    }
  }

  template <typename T>
  void copy(Slot slot, std::optional<T>& value) {
    if (slot.item >= 0) {  // a list cannot have holes, so a message stands in between
      nested(slot)("speed", value);
      return;
    }
    if (reading() && present(slot)) value.emplace();
    if (value) copy(slot, *value);
  }

  template <typename T>
  void copy(Slot slot, std::vector<T>& list) {
    if (reading()) list.resize(items(slot));
    for (T& item : list) {
      ++slot.item;
      copy(slot, item);
    }
  }

  template <typename T, std::size_t size>
  void copy(Slot slot, std::array<T, size>& list) {
    const std::size_t count = reading() ? items(slot) : size;
    check(count <= size);
    for (std::size_t i = 0; i < std::min(count, size); ++i) copy({slot.field, static_cast<int>(i)}, list[i]);
  }

  google::protobuf::Message* message_;
  const Scenario* scenario_;  // none while writing
  bool* sound_;
  bool finite_;
};

}  // namespace railmesh::wire
