#include "rules/xml_tables.hpp"

#include <fmt/core.h>

#include <map>
#include <pugixml.hpp>
#include <set>

#include "domain/errors.hpp"
#include "formats/text.hpp"

namespace railmesh::rules {
namespace {

constexpr std::size_t kMaxXmlTables = 1000;
constexpr std::size_t kMaxXmlColumns = 500;

// Without its namespace prefix.
std::string local_name(std::string_view name) {
  const std::string plain = plain_name(name.substr(name.find(':') + 1));
  return plain.empty() ? "unnamed" : plain;
}

// An attribute keeps its prefix only where another would have the same name, as in type and xsi:type.
std::string column_for(pugi::xml_attribute attribute, const std::multiset<std::string>& local_names) {
  const std::string name = local_name(attribute.name());
  const bool has_prefix = contains(std::string_view(attribute.name()), ':');
  return has_prefix && local_names.count(name) > 1 ? plain_name(attribute.name()) : name;
}

std::vector<pugi::xml_attribute> data_attributes(pugi::xml_node element) {
  std::vector<pugi::xml_attribute> attributes;
  for (const pugi::xml_attribute attribute : element.attributes()) {
    if (!std::string_view(attribute.name()).starts_with("xmlns")) attributes.push_back(attribute);
  }
  return attributes;
}

bool holds_only_text(pugi::xml_node element) {
  return element.first_attribute().empty() &&
         element.find_child([](pugi::xml_node child) { return child.type() == pugi::node_element; }).empty();
}

// Comments and CDATA split an element's text into pieces.
std::string text_in(pugi::xml_node element) {
  std::string text;
  for (const pugi::xml_node child : element.children()) {
    if (child.type() == pugi::node_pcdata || child.type() == pugi::node_cdata) text += child.value();
  }
  return std::string(trimmed(text));
}

// In document order, without recursion: the nesting may be as deep as the file is long.
template <typename Visit>
void for_each_element(const pugi::xml_document& document, Visit visit) {
  document.find_node([&](pugi::xml_node node) {
    if (node.type() == pugi::node_element) visit(node);
    return false;
  });
}

class XmlTables {
 public:
  XmlTables(std::string prefix, std::string text, const std::filesystem::path& file)
      : prefix_(std::move(prefix)), file_(file), text_(std::move(text)) {}

  std::vector<TextTable> read() {
    pugi::xml_document document;
    const pugi::xml_parse_result parsed =
        document.load_buffer(text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!parsed) {
      throw InputError({file_, line_at(parsed.offset)},
                       fmt::format("{}; correct the XML", parsed.description()));
    }
    for_each_element(document, [this](pugi::xml_node element) { note_kinds_of_row(element); });
    for_each_element(document, [this](pugi::xml_node element) { add_row(element); });
    std::vector<TextTable> all;
    all.reserve(tables_.size());
    for (auto& [name, table] : tables_) all.push_back(std::move(table));
    return all;
  }

 private:
  // The offsets only rise, so the lines are counted once.
  int line_at(std::ptrdiff_t offset) {
    for (; counted_ < std::min(offset, std::ssize(text_)); ++counted_)
      line_ += text_[counted_] == '\n' ? 1 : 0;
    return line_;
  }

  void note_kinds_of_row(pugi::xml_node element) {
    if (!holds_only_text(element) || element.parent().type() == pugi::node_document) {
      kinds_of_row_.insert(local_name(element.name()));
    }
    std::set<std::string> taken;
    for (const pugi::xml_attribute attribute : element.attributes())
      taken.insert(local_name(attribute.name()));
    for (const pugi::xml_node child : element.children()) {
      if (child.type() == pugi::node_element && !taken.insert(local_name(child.name())).second) {
        kinds_of_row_.insert(local_name(child.name()));
      }
    }
  }

  void add_row(pugi::xml_node element) {
    const std::string kind = local_name(element.name());
    if (!kinds_of_row_.contains(kind)) return;
    TextTable& table = tables_.try_emplace(kind, prefix_ + "_" + kind).first->second;
    table.rows.push_back({line_at(element.offset_debug())});
    const std::size_t id = row_ids_.size() + 1;
    row_ids_[element] = id;
    put_cell(table, "_id", std::to_string(id));
    const auto parent = row_ids_.find(element.parent());
    put_cell(table, "_parent", parent == row_ids_.end() ? "" : std::to_string(parent->second));
    if (const std::string text = text_in(element); !text.empty()) put_cell(table, "_text", text);
    put_attributes(table, element);
    for (const pugi::xml_node child : element.children()) {
      if (child.type() != pugi::node_element || kinds_of_row_.contains(local_name(child.name()))) continue;
      put_cell(table, local_name(child.name()), text_in(child));
    }
  }

  void put_attributes(TextTable& table, pugi::xml_node element) const {
    const std::vector<pugi::xml_attribute> attributes = data_attributes(element);
    std::multiset<std::string> local_names;
    for (const pugi::xml_attribute attribute : attributes) local_names.insert(local_name(attribute.name()));
    for (const pugi::xml_attribute attribute : attributes) {
      put_cell(table, column_for(attribute, local_names), trimmed(attribute.value()));
    }
  }

  void put_cell(TextTable& table, const std::string& column, std::string_view value) const {
    const std::size_t nth = std::ranges::find(table.columns, column) - table.columns.begin();
    if (nth == table.columns.size()) table.columns.push_back(column);
    if (table.columns.size() > kMaxXmlColumns || tables_.size() > kMaxXmlTables) {
      throw InputError(
          {file_, line_},
          fmt::format("the limits are {} kinds of element, and {} columns for each; split the file",
                      kMaxXmlTables, kMaxXmlColumns));
    }
    std::vector<std::string>& cells = table.rows.back().cells;
    cells.resize(std::max(cells.size(), nth + 1));
    if (!cells[nth].empty() && cells[nth] != value) {
      throw InputError({file_, line_},
                       fmt::format("two attributes here would both be column {}; rename one", column));
    }
    cells[nth] = value;
  }

  std::string prefix_;
  std::string file_;
  std::string text_;
  std::ptrdiff_t counted_ = 0;
  int line_ = 1;
  std::set<std::string> kinds_of_row_;
  std::map<std::string, TextTable> tables_;
  std::map<pugi::xml_node, std::size_t> row_ids_;
};

}  // namespace

std::vector<TextTable> xml_tables(std::string prefix, std::string text, const std::filesystem::path& file) {
  return XmlTables(std::move(prefix), std::move(text), file).read();
}

}  // namespace railmesh::rules
