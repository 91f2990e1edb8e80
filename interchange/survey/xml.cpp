#include "interchange/survey/xml.hpp"

#include <fmt/core.h>

#include "formats/text.hpp"

namespace railmesh::importers::xml {
namespace {

std::string_view without_prefix(std::string_view name) {
  return name.substr(name.rfind(':') + 1);
}

struct DepthGauge : pugi::xml_tree_walker {
  bool for_each(pugi::xml_node& node) override {
    if (depth() > kMaxDepth) too_deep = node;
    return too_deep.empty();
  }
  pugi::xml_node too_deep;
};

void collect(pugi::xml_node parent, std::string_view name, std::vector<pugi::xml_node>& found) {
  for (const pugi::xml_node node : parent.children()) {
    if (is(node, name)) {
      found.push_back(node);
    } else {
      collect(node, name, found);
    }
  }
}

}  // namespace

std::string prepare(std::string& text, const std::string& file) {
  for (std::size_t at = text.find('<'); at != std::string::npos; at = text.find('<', at + 1)) {
    const std::string_view rest = std::string_view(text).substr(at);
    if (rest.starts_with("<!--")) {
      at = text.find("-->", at);
      if (at == std::string::npos) break;
    } else if (rest.starts_with("<!ENTITY")) {
      throw InputError({file}, "the file defines XML entities, whose expansion has no limit; write them out");
    } else if (same_word(rest.substr(0, 5), "<?xml")) {
      const std::size_t end = std::min(text.find('>', at), text.size() - 1);
      for (std::size_t i = at; i <= end; ++i) text[i] = text[i] == '\n' ? '\n' : ' ';
    } else if (!rest.starts_with("<?") && !rest.starts_with("<!")) {
      return std::string(without_prefix(rest.substr(1, rest.find_first_of(" \t\n/>") - 1)));
    }
  }
  throw InputError({file}, "the XML has no elements; check that the file is complete");
}

bool is(pugi::xml_node node, std::string_view name) {
  return same_word(without_prefix(node.name()), name);
}

std::vector<pugi::xml_node> children(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node node : parent.children()) {
    if (is(node, name)) found.push_back(node);
  }
  return found;
}

pugi::xml_node child(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return is(node, name); });
}

std::vector<pugi::xml_node> descendants(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  collect(parent, name, found);
  return found;
}

std::string_view attribute(pugi::xml_node node, std::string_view name) {
  return trimmed(
      node.find_attribute([&](pugi::xml_attribute one) { return same_word(one.name(), name); }).value());
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> parts;
  for (std::size_t at = text.find_first_not_of(separators); at != std::string_view::npos;) {
    const std::size_t end = text.find_first_of(separators, at);
    parts.push_back(text.substr(at, end - at));
    at = text.find_first_not_of(separators, end);
  }
  return parts;
}

Document::Document(std::string_view text, std::string file) : text_(text), file_(std::move(file)) {
  const auto parsed =
      document_.load_buffer(text.data(), text.size(), pugi::parse_default, pugi::encoding_utf8);
  if (parsed.status != pugi::status_ok) {
    throw InputError(source_at(parsed.offset),
                     fmt::format("this is not well-formed XML ({}); check that the file is complete",
                                 lower_case(parsed.description())));
  }
  DepthGauge gauge;
  if (!document_.traverse(gauge))
    refuse(gauge.too_deep, fmt::format("elements nest deeper than the limit of {}", kMaxDepth));
}

Source Document::source_at(std::ptrdiff_t offset) const {
  return {
      file_,
      static_cast<int>(std::ranges::count(text_.substr(0, std::max<std::ptrdiff_t>(offset, 0)), '\n')) + 1};
}

void Document::refuse(pugi::xml_node node, std::string_view message) const {
  throw InputError(source_at(node.offset_debug()), message);
}

std::optional<double> Document::find_number(pugi::xml_node node, std::string_view name, double least,
                                            double most) const {
  const std::string_view text = attribute(node, name);
  if (text.empty()) return std::nullopt;
  const std::optional<double> value = parse_number(text);
  if (!value || *value < least || *value > most) {
    refuse(node, fmt::format(R"("{}" of <{}> must be a number from {} to {}, not {})", name, node.name(),
                             least, most, in_quotes(text)));
  }
  return value;
}

double Document::number(pugi::xml_node node, std::string_view name, double least, double most) const {
  const std::optional<double> value = find_number(node, name, least, most);
  if (!value) refuse(node, fmt::format(R"(<{}> has no "{}"; add it)", node.name(), name));
  return *value;
}

}  // namespace railmesh::importers::xml
