#pragma once

// An id is the place of a thing in the scenario's list of its kind. Names are for people.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ranges>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "domain/index.hpp"

namespace railmesh {

enum class SegmentId : std::uint32_t {};
enum class BoxId : std::uint32_t {};
enum class TrainId : std::uint32_t {};
enum class TrainTypeId : std::uint32_t {};
enum class BeaconId : std::uint32_t {};

// A controller: a switch box or a train's control computer.
using NodeId = std::variant<BoxId, TrainId>;

template <typename Id>
  requires std::is_enum_v<Id>
constexpr std::size_t index(Id id) {
  return static_cast<std::size_t>(id);
}

// A vector that only its own kind of id can index.
template <typename Id, typename T>
class Table : public std::vector<T> {
 public:
  using std::vector<T>::vector;

  T& operator[](Id id) { return std::vector<T>::operator[](index(id)); }
  const T& operator[](Id id) const { return std::vector<T>::operator[](index(id)); }

  [[nodiscard]] bool has(Id id) const { return index(id) < this->size(); }

  // What the next entry will have, and so one past the last.
  [[nodiscard]] Id end_id() const { return static_cast<Id>(this->size()); }
  [[nodiscard]] Id id_of(const T& entry) const { return static_cast<Id>(&entry - this->data()); }

  // From `first` up to, and not including, `end`.
  [[nodiscard]] std::span<const T> slice(Id first, Id end) const {
    return std::span<const T>(*this).subspan(index(first), index(end) - index(first));
  }

  Id add(T value) {
    this->push_back(std::move(value));
    return static_cast<Id>(this->size() - 1);
  }

  [[nodiscard]] std::vector<Id> ids() const {
    std::vector<Id> all(this->size());
    for (std::size_t i = 0; i < all.size(); ++i) all[i] = static_cast<Id>(i);
    return all;
  }

  // A linear search, for names that a person typed.
  [[nodiscard]] std::optional<Id> named(std::string_view name) const {
    const auto found = std::ranges::find(*this, name, &T::name);
    if (found == this->end()) return std::nullopt;
    return static_cast<Id>(found - this->begin());
  }
};

template <typename Range, typename T>
bool contains(const Range& range, const T& value) {
  return std::ranges::find(range, value) != std::ranges::end(range);
}

// For std::visit: one lambda for each alternative.
template <typename... Cases>
struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <typename... Cases>
Overloaded(Cases...) -> Overloaded<Cases...>;

}  // namespace railmesh
