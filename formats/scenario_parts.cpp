#include "formats/scenario_parts.hpp"

namespace railmesh {
namespace {

std::optional<double> number_with_unit(std::string_view text, std::string_view unit) {
  return text.ends_with(unit) ? parse_number(text.substr(0, text.size() - unit.size())) : std::nullopt;
}

}  // namespace

std::string_view read_name(const yaml::Node& node) {
  const std::string_view name = node.text();
  if (trimmed(name).empty() || name.size() > kLongestName || name.find('\0') != std::string_view::npos) {
    node.expected(fmt::format("a name of 1 to {} bytes of text", kLongestName));
  }
  return name;
}

Metres read_length(const yaml::Node& node) {
  return node.number(kShortestLength, kLongestLength);
}

Speed read_speed(const yaml::Node& node) {
  const std::optional<Speed> exact = number_with_unit(node.text(), kSpeedUnit);
  if (!exact) return from_kmh(node.number(kLowestKmh, kHighestKmh));
  if (*exact < from_kmh(kLowestKmh) || *exact > from_kmh(kHighestKmh)) {
    node.expected(fmt::format("from {} to {} km/h", kLowestKmh, kHighestKmh));
  }
  return *exact;
}

Gradient read_gradient(const yaml::Node& node) {
  const std::optional<Gradient> exact = number_with_unit(node.text(), kGradientUnit);
  if (!exact) return from_per_mille(node.number(-kSteepestPerMille, kSteepestPerMille));
  if (std::max(*exact, -*exact) > from_per_mille(kSteepestPerMille)) {
    node.expected(fmt::format("no steeper than {} per mille", kSteepestPerMille));
  }
  return *exact;
}

Acceleration read_acceleration(const yaml::Node& node) {
  return node.number(kLeastAcceleration, kMostAcceleration);
}

Direction read_direction(const yaml::Node& node) {
  constexpr std::array kDirections{Direction::ab, Direction::ba, Direction::both};
  return kDirections[node.one_of(words("ab", "ba", "both"))];
}

std::string name_remedy(std::string_view name, std::vector<std::string_view> names,
                        std::string_view otherwise) {
  std::ranges::sort(names);  // so that the answer does not depend on the order of a hash table
  const std::optional<std::string_view> near = closest(name, names);
  return near ? fmt::format("{} (did you mean {}?)", otherwise, in_quotes(*near)) : std::string(otherwise);
}

}  // namespace railmesh
