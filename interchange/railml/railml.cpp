#include "interchange/railml/railml.hpp"

#include "formats/text.hpp"

namespace railmesh::importers {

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

}  // namespace railmesh::importers
