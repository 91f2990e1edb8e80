#pragma once

// A place in one kind of list. Unlike an id it can be stepped through, and it reads as a plain number. But no
// plain number becomes one unasked, and two kinds cannot be swapped, compared or subtracted.

#include <array>
#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>

namespace railmesh {

template <typename Kind, typename Number = std::uint32_t>
class Index {
 public:
  constexpr Index() = default;
  template <std::integral Whole>
  constexpr explicit Index(Whole number) : number_(static_cast<Number>(number)) {}

  constexpr operator Number() const { return number_; }

  constexpr Index& operator++() { return *this = *this + 1; }
  constexpr Index& operator--() { return *this = *this - 1; }
  constexpr Index operator++(int) { return ++*this - 1; }
  constexpr Index operator--(int) { return --*this + 1; }
  friend constexpr Index operator+(Index from, std::integral auto by) { return Index(from.number_ + by); }
  friend constexpr Index operator-(Index from, std::integral auto by) { return Index(from.number_ - by); }
  friend constexpr auto operator<=>(const Index&, const Index&) = default;

 private:
  Number number_ = 0;
};

template <typename One, typename Other>
concept DifferentKinds = !std::same_as<One, Other>;

template <typename One, typename N, typename Other, typename M>
  requires DifferentKinds<One, Other>
void operator==(const Index<One, N>&, const Index<Other, M>&) = delete;
template <typename One, typename N, typename Other, typename M>
  requires DifferentKinds<One, Other>
void operator<=>(const Index<One, N>&, const Index<Other, M>&) = delete;
template <typename One, typename N, typename Other, typename M>
  requires DifferentKinds<One, Other>
void operator-(const Index<One, N>&, const Index<Other, M>&) = delete;

template <typename Kind, typename Number>
constexpr std::size_t index(Index<Kind, Number> place) {
  return static_cast<Number>(place);
}

// An array that only its own kind of index can index.
template <typename Key, typename T, std::size_t kSize>
struct FixedTable : std::array<T, kSize> {
  constexpr T& operator[](Key key) { return std::array<T, kSize>::operator[](index(key)); }
  constexpr const T& operator[](Key key) const { return std::array<T, kSize>::operator[](index(key)); }
};

}  // namespace railmesh
