#include "interchange/railml/net_elements.hpp"

#include <cmath>

namespace railmesh::importers {
namespace {

constexpr Metres kMileageSlack = 1;

class Locator {
 public:
  Locator(const NetElements& elements, const std::vector<Rail>& rails, const xml::Document& document)
      : elements_(elements), rails_(rails), document_(document) {}

  [[nodiscard]] Location on_rail(pugi::xml_node node, std::size_t rail) const {
    const Metres length = rails_[rail].length;
    const auto position = [&](const std::string& suffix) {
      const std::optional<Metres> at = stated_position(node, suffix, length);
      return at ? at : by_mileage(node, suffix, rail);
    };
    const auto spot = position("");
    const auto from = position("Begin");
    const auto to = position("End");
    return {rail, from.value_or(spot.value_or(0)), to.value_or(spot.value_or(length)),
            keeps_orientation(node),
            !spot && (!from || !to) && (xml::is(node, "spotLocation") || has_coordinates(node, from, to))};
  }

  // Only mileage tells where on its parts a place on a coarse element is.
  void on_parts(pugi::xml_node node, const std::vector<std::string_view>& parts,
                std::vector<Location>& found) const {
    const bool is_spot = xml::is(node, "spotLocation");
    const bool partial = is_spot || has_coordinates(node, {}, {}) ||
                         stated_position(node, "Begin", 1) > 0.0 ||
                         stated_position(node, "End", 1).value_or(1) != 1;
    for (const std::string_view part : parts) {
      const auto rail = elements_.find_rail(part);
      if (!rail) continue;
      const Metres length = rails_[*rail].length;
      const auto from = by_mileage(node, is_spot ? "" : "Begin", *rail);
      const auto to = by_mileage(node, is_spot ? "" : "End", *rail);
      if (!from || !to) {
        found.push_back({*rail, 0, length, keeps_orientation(node), partial});
      } else if (std::max(*from, *to) > -kMileageSlack && std::min(*from, *to) < length + kMileageSlack) {
        found.push_back({*rail, std::clamp(*from, 0.0, length), std::clamp(*to, 0.0, length), *from <= *to});
      }
    }
  }

 private:
  static bool keeps_orientation(pugi::xml_node node) {
    return xml::attribute(node, "keepsOrientation").empty() || is_true(node, "keepsOrientation");
  }

  // For an end that has no position yet.
  static bool has_coordinates(pugi::xml_node node, std::optional<Metres> from, std::optional<Metres> to) {
    const auto has = [&](const std::string& suffix) {
      return !xml::child(node, "linearCoordinate" + suffix).empty() ||
             !xml::child(node, "geometricCoordinate" + suffix).empty();
    };
    return (!from && has("Begin")) || (!to && has("End"));
  }

  [[nodiscard]] std::optional<Metres> stated_position(pugi::xml_node node, const std::string& suffix,
                                                      Metres length) const {
    if (const auto share = document_.find_number(node, "intrinsicCoord" + suffix, 0, 1))
      return *share * length;
    return document_.find_number(node, "pos" + suffix, -kLongestRail, kLongestRail);
  }

  // Between the element's two nearest marks of the same system, or beyond its last two.
  [[nodiscard]] std::optional<Metres> by_mileage(pugi::xml_node node, const std::string& suffix,
                                                 std::size_t rail) const {
    const pugi::xml_node place = xml::child(node, "linearCoordinate" + suffix);
    const auto measure = document_.find_number(place, "measure", -1e9, 1e9);
    if (!measure) return std::nullopt;
    std::map<double, double> shares;  // by measure
    for (const pugi::xml_node mark : xml::descendants(elements_.nodes[rail], "linearCoordinate")) {
      const auto share = document_.find_number(mark.parent(), "intrinsicCoord", 0, 1);
      if (share &&
          xml::attribute(mark, "positioningSystemRef") == xml::attribute(place, "positioningSystemRef"))
        shares[document_.number(mark, "measure", -1e9, 1e9)] = *share;
    }
    if (shares.size() < 2) return std::nullopt;
    auto after = shares.upper_bound(*measure);
    if (after == shares.begin()) ++after;
    if (after == shares.end()) --after;
    const auto before = std::prev(after);
    const double along = (*measure - before->first) / (after->first - before->first);
    return std::clamp(rails_[rail].length * std::lerp(before->second, after->second, along), -kLongestRail,
                      kLongestRail);
  }

  const NetElements& elements_;
  const std::vector<Rail>& rails_;
  const xml::Document& document_;
};

}  // namespace

std::vector<Location> locate(pugi::xml_node thing, const NetElements& elements,
                             const std::vector<Rail>& rails, const xml::Document& document) {
  const Locator locator(elements, rails, document);
  std::vector<Location> fine;
  std::vector<Location> coarse;
  for (const std::string_view kind : {"spotLocation", "associatedNetElement"}) {
    for (const pugi::xml_node node : xml::descendants(thing, kind)) {
      const std::string_view id = xml::attribute(node, "netElementRef");
      if (const auto rail = elements.find_rail(id)) {
        fine.push_back(locator.on_rail(node, *rail));
      } else if (const auto parts = elements.parts.find(id); parts != elements.parts.end()) {
        locator.on_parts(node, parts->second, coarse);
      }
    }
  }
  // A station is often marked on one track, and on the coarse element that has them all.
  if (fine.empty() || xml::is(thing, "operationalPoint"))
    fine.insert(fine.end(), coarse.begin(), coarse.end());
  return fine;
}

}  // namespace railmesh::importers
