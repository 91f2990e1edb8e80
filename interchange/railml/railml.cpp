#include "interchange/railml/railml.hpp"

#include "formats/text.hpp"

namespace railmesh::importers {
namespace {

// "vMax=40", for the first attribute that gives a speed or a gradient. Empty if there is none.
std::string figure_in(pugi::xml_node node) {
  for (const pugi::xml_attribute attribute : node.attributes()) {
    const std::string name = lower_case(attribute.name());
    for (const std::string_view ending : {"speed", "vmax", "slope", "gradient"}) {
      if (name.ends_with(ending)) return fmt::format("{}={}", attribute.name(), attribute.value());
    }
  }
  return "";
}

std::string nearest_name(pugi::xml_node node) {
  while (!node.empty() && railml_name(node).empty()) node = node.parent();
  return railml_name(node);
}

}  // namespace

std::string railml_name(pugi::xml_node node) {
  for (const pugi::xml_node holder : {node, xml::child(node, "name"), xml::child(node, "additionalName")}) {
    if (const std::string_view name = xml::attribute(holder, "name"); !name.empty()) return std::string(name);
  }
  return std::string(xml::attribute(node, "id"));
}

std::string railml_credit(pugi::xml_node root) {
  std::string credit = "From railML data";
  for (const std::string_view field : {"creator", "publisher", "source", "rights"}) {
    const std::string_view text = trimmed(xml::child(xml::child(root, "metadata"), field).child_value());
    if (!text.empty()) credit.append("; ").append(field).append(": ").append(text);
  }
  return credit;
}

bool is_true(pugi::xml_node node, std::string_view attribute) {
  return contains(words("true", "1"), lower_case(xml::attribute(node, attribute)));
}

std::string state_out_of_use(pugi::xml_node state) {
  for (const std::string_view attribute : {"status", "value"}) {
    std::string value = lower_case(xml::attribute(state, attribute));
    if (contains(words("closed", "disabled", "dismantled", "withdrawn", "planned", "conceptual"), value))
      return value;
  }
  return is_true(state, "disabled") ? "disabled" : "";
}

bool is_for_a_time(pugi::xml_node node) {
  const auto has_end = [](pugi::xml_node one) {
    return std::ranges::any_of(words("operatingPeriodRef", "endTime", "endDateTime", "endDate", "to"),
                               [&](std::string_view name) { return !xml::attribute(one, name).empty(); });
  };
  return has_end(node) || !xml::child(node, "validityTime").find_node(has_end).empty();
}

std::string limit_text(pugi::xml_node node, Speed speed) {
  return fmt::format("{:.0f} km/h of {}", to_kmh(speed), nearest_name(node));
}

void remark_unread(pugi::xml_node root, const std::set<pugi::xml_node>& dealt_with, Tally& remarks) {
  const pugi::xml_node infrastructure = xml::child(root, "infrastructure");
  (infrastructure.empty() ? root : infrastructure).find_node([&](pugi::xml_node node) {
    if (dealt_with.contains(node)) return false;
    const std::string figure = figure_in(node);
    if (!figure.empty() || xml::is(node, "levelCrossing") || xml::is(node, "levelCrossingIS")) {
      remarks.add(fmt::format("Did not use <{}> in <{}>", node.name(), node.parent().name()),
                  figure.empty() ? nearest_name(node) : fmt::format("{} of {}", figure, nearest_name(node)));
    }
    return false;
  });
}

}  // namespace railmesh::importers
