#pragma once

// XML as real exporters write it: names match in any letter case and whatever their namespace prefix.

#include <optional>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "domain/errors.hpp"

namespace railmesh::importers::xml {

inline constexpr int kMaxDepth = 100;

// Blanks the declaration, whose encoding no longer holds after decoding, and refuses entities. Returns the
// name of the root element.
std::string prepare(std::string& text, const std::string& file);

bool is(pugi::xml_node node, std::string_view name);
std::vector<pugi::xml_node> children(pugi::xml_node parent, std::string_view name);
pugi::xml_node child(pugi::xml_node parent, std::string_view name);

// Those at any depth, but not inside one another.
std::vector<pugi::xml_node> descendants(pugi::xml_node parent, std::string_view name);

// Trimmed; empty if absent.
std::string_view attribute(pugi::xml_node node, std::string_view name);

// The parts between spaces.
std::vector<std::string_view> split(std::string_view text, std::string_view separators = " \t\n");

class Document {
 public:
  // `text` must outlive the document.
  Document(std::string_view text, std::string file);

  [[nodiscard]] pugi::xml_node root() const { return document_.document_element(); }
  [[noreturn]] void refuse(pugi::xml_node node, std::string_view message) const;

  // A value that is there must be a number from `least` to `most`.
  [[nodiscard]] std::optional<double> find_number(pugi::xml_node node, std::string_view name, double least,
                                                  double most) const;
  [[nodiscard]] double number(pugi::xml_node node, std::string_view name, double least, double most) const;

 private:
  [[nodiscard]] Source source_at(std::ptrdiff_t offset) const;

  std::string_view text_;
  std::string file_;
  pugi::xml_document document_;
};

}  // namespace railmesh::importers::xml
