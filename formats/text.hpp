#pragma once

// Words, numbers and times as people write them.

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "domain/names.hpp"
#include "domain/units.hpp"

namespace railmesh {

std::string_view trimmed(std::string_view text);

// These two know only the ASCII letters, which is what keywords are made of.
std::string lower_case(std::string_view text);
bool same_word(std::string_view one, std::string_view other);

// The value of an enum that has `names`, in any letter case.
template <typename Enum>
std::optional<Enum> from_word(std::string_view word) {
  return from_name<Enum>(lower_case(trimmed(word)));
}

// A finite decimal number, whatever the locale.
std::optional<double> parse_number(std::string_view text);

// Seconds, "07:30" or "07:30:05". Hours go on past 24.
std::optional<Seconds> parse_time(std::string_view text);

// A control character, a Unicode line break or a byte-order mark, if `text` starts with one.
struct Unprintable {
  std::size_t bytes = 0;
  unsigned code = 0;
};
std::optional<Unprintable> unprintable_at(std::string_view text);

// In double quotes for a message, and cut short if it is long.
std::string in_quotes(std::string_view text);

// The candidate that `word` is most likely a slip for, if any is close.
std::optional<std::string_view> closest(std::string_view word, std::span<const std::string_view> candidates);

// The remedy for an unknown word: `did you mean "x"?`, or else `use one of: x, y`.
std::string suggestion(std::string_view word, std::span<const std::string_view> candidates);

}  // namespace railmesh
