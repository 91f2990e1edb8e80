#include "interchange/survey/geography.hpp"

#include <fmt/core.h>

#include <cmath>
#include <numbers>

namespace railmesh::importers {
namespace {

constexpr Metres kEarthRadius = 6'371'008.8;
constexpr double kDegree = std::numbers::pi / 180;

// Douglas and Peucker: adds the points after `first`, up to and with `last`.
void keep_corners(const std::vector<Coordinate>& line, std::size_t first, std::size_t last, Metres tolerance,
                  std::vector<Coordinate>& kept) {
  std::size_t corner = first;
  Metres widest = tolerance;
  for (std::size_t i = first + 1; i < last; ++i) {
    if (const Metres away = foot_on(line[first], line[last], line[i]).away; away > widest) {
      widest = away;
      corner = i;
    }
  }
  if (corner == first) {
    kept.push_back(line[last]);
    return;
  }
  keep_corners(line, first, corner, tolerance, kept);
  keep_corners(line, corner, last, tolerance, kept);
}

}  // namespace

Offset offset_from(Coordinate origin, Coordinate place) {
  const double east =
      std::remainder(place.longitude - origin.longitude, 360) * std::cos(origin.latitude * kDegree);
  return {east * kDegree * kEarthRadius, (place.latitude - origin.latitude) * kDegree * kEarthRadius};
}

Metres distance(Coordinate one, Coordinate other) {
  const auto haversine = [](double degrees) { return std::pow(std::sin(degrees * kDegree / 2), 2); };
  const double half = haversine(other.latitude - one.latitude) +
                      std::cos(one.latitude * kDegree) * std::cos(other.latitude * kDegree) *
                          haversine(other.longitude - one.longitude);
  return 2 * kEarthRadius * std::asin(std::sqrt(std::min(half, 1.0)));
}

Coordinate between(Coordinate from, Coordinate to, double share) {
  const double east = std::remainder(to.longitude - from.longitude, 360);
  return {std::lerp(from.latitude, to.latitude, share), std::remainder(from.longitude + share * east, 360)};
}

bool on_earth(Coordinate place) {
  return std::abs(place.latitude) <= 90 && std::abs(place.longitude) <= 180;
}

std::string coordinate_text(Coordinate place) {
  return fmt::format("{:.5f}, {:.5f}", place.latitude, place.longitude);
}

Foot foot_on(Coordinate from, Coordinate to, Coordinate place) {
  const Offset along = offset_from(from, to);
  const Offset off = offset_from(from, place);
  const double squared = along.east * along.east + along.north * along.north;
  const double share =
      squared == 0 ? 0 : std::clamp((off.east * along.east + off.north * along.north) / squared, 0.0, 1.0);
  return {share, std::hypot(off.east - share * along.east, off.north - share * along.north)};
}

std::vector<Coordinate> simplified(const std::vector<Coordinate>& line, Metres tolerance) {
  constexpr std::size_t kBatch = 256;  // keeps the worst case linear
  if (line.size() < 2) return {};
  std::vector<Coordinate> kept{line.front()};
  for (std::size_t first = 0; first + 1 < line.size(); first += kBatch) {
    keep_corners(line, first, std::min(first + kBatch, line.size() - 1), tolerance, kept);
  }
  for (Coordinate& place : kept)
    place = {std::round(place.latitude * 1e5) / 1e5, std::round(place.longitude * 1e5) / 1e5};
  return kept;
}

// Krüger's series on WGS 84, to the second order: good to a few centimetres.
Coordinate from_utm(Offset grid, int zone, bool south) {
  constexpr double kN = 1 / (2 * 298.257223563 - 1);
  constexpr Metres kScaledRadius = 0.9996 * 6'378'137 / (1 + kN) * (1 + kN * kN / 4);
  constexpr std::array kBeta{kN / 2 - 2 * kN * kN / 3, kN * kN / 48};
  constexpr std::array kDelta{2 * kN - 2 * kN * kN / 3, 7 * kN * kN / 3};
  const double north = (grid.north - (south ? 1e7 : 0)) / kScaledRadius;
  const double east = (grid.east - 5e5) / kScaledRadius;
  double xi = north;
  double eta = east;
  for (int j = 1; j <= 2; ++j) {
    xi -= kBeta[j - 1] * std::sin(2 * j * north) * std::cosh(2 * j * east);
    eta -= kBeta[j - 1] * std::cos(2 * j * north) * std::sinh(2 * j * east);
  }
  const double chi = std::asin(std::sin(xi) / std::cosh(eta));
  const double latitude = chi + kDelta[0] * std::sin(2 * chi) + kDelta[1] * std::sin(4 * chi);
  return {latitude / kDegree,
          std::remainder(zone * 6.0 - 183 + std::atan2(std::sinh(eta), std::cos(xi)) / kDegree, 360)};
}

}  // namespace railmesh::importers
