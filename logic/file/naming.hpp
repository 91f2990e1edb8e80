#pragma once

// The names in a logic file. Unlike a scenario's ids they stand in conditions, so each is one word.

#include "formats/yaml.hpp"

namespace railmesh::logic {

bool is_name_letter(char letter);
bool is_keyword(std::string_view word);
bool is_numeral(std::string_view word);

// Refuses what could not stand in a condition.
std::string read_name(const yaml::Node& node);

// `what` completes "NAME is no ...": "type of process".
[[noreturn]] void refuse_unknown(const yaml::Node& where, std::string_view what, std::string_view name,
                                 std::span<const std::string_view> known);

// The place in `things` of the one that has this name, among those that suit.
template <typename Things, typename Suits>
std::size_t place_named(const Things& things, std::string_view name, const yaml::Node& where,
                        std::string_view what, Suits suits) {
  std::vector<std::string_view> known;
  std::size_t place = 0;
  for (const auto& thing : things) {
    if (suits(thing)) {
      if (thing.name == name) return place;
      known.push_back(thing.name);
    }
    ++place;
  }
  refuse_unknown(where, what, name, known);
}

template <typename Things>
std::size_t place_named(const Things& things, std::string_view name, const yaml::Node& where,
                        std::string_view what) {
  return place_named(things, name, where, what, [](const auto& /*thing*/) { return true; });
}

// Refuses a name that one of `others` has, and a thing beyond the first `most`. `what` is a plural.
void check_new(const yaml::Node& name, bool taken, std::size_t others, std::size_t most,
               std::string_view what);

template <typename Things>
std::string read_new_name(const yaml::Node& node, const Things& others, std::size_t most,
                          std::string_view what) {
  std::string name = read_name(node);
  const bool taken = std::ranges::any_of(others, [&](const auto& other) { return other.name == name; });
  check_new(node, taken, others.size(), most, what);
  return name;
}

}  // namespace railmesh::logic
