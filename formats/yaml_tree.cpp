#include "formats/yaml_tree.hpp"

#include <fmt/format.h>
#include <yaml.h>

#include <charconv>
#include <set>
#include <unordered_map>

#include "formats/files.hpp"
#include "formats/text.hpp"
#include "formats/yaml.hpp"

namespace railmesh::yaml {
namespace {

constexpr std::size_t kMaxExpandedBytes = 4 * kMaxTextBytes;

class EventStream {
 public:
  EventStream(std::string_view text, std::string file) : text_(text), file_(std::move(file)) {
    require(yaml_parser_initialize(&parser_) != 0, "there is memory for a YAML parser");
    yaml_parser_set_input_string(&parser_, reinterpret_cast<const unsigned char*>(text.data()), text.size());
  }
  EventStream(const EventStream&) = delete;
  EventStream& operator=(const EventStream&) = delete;
  ~EventStream() {
    yaml_event_delete(&event_);
    yaml_parser_delete(&parser_);
  }

  // Valid until the next call.
  const yaml_event_t& next() {
    yaml_event_delete(&event_);
    if (yaml_parser_parse(&parser_, &event_) == 0) refuse_syntax();
    return event_;
  }

 private:
  [[nodiscard]] std::size_t offset_of_line(int line) const {
    std::size_t offset = 0;
    while (--line > 0) offset = std::min(text_.find('\n', offset), text_.size() - 1) + 1;
    return offset;
  }

  [[noreturn]] void refuse_syntax() const {
    const std::string_view problem = parser_.problem != nullptr ? parser_.problem : "out of memory";
    if (parser_.error == YAML_READER_ERROR) {
      const auto line = std::ranges::count(text_.substr(0, parser_.problem_offset), '\n') + 1;
      throw InputError({file_, static_cast<int>(line)}, fmt::format("{}; remove the character", problem));
    }
    const Source where{file_, static_cast<int>(parser_.problem_mark.line) + 1};
    if (parser_.buffer.pointer < parser_.buffer.last && *parser_.buffer.pointer == '\t') {
      throw InputError(where, "YAML does not allow a tab here; indent with spaces");
    }
    const std::string_view unread = text_.substr(offset_of_line(where.line - 1));
    if (unread.substr(0, unread.find('\n', unread.find('\n') + 1)).find("\u00A0") != std::string_view::npos) {
      throw InputError(
          where,
          "this is not valid YAML, and this line or the one before has a no-break space; type plain spaces");
    }
    const std::string context = parser_.context != nullptr ? fmt::format(" {} from line {}", parser_.context,
                                                                         parser_.context_mark.line + 1)
                                                           : "";
    throw InputError(where,
                     fmt::format("this is not valid YAML: {}{}; check the brackets, quotes and indentation",
                                 problem, context));
  }

  std::string_view text_;
  std::string file_;
  yaml_parser_t parser_{};
  yaml_event_t event_{};
};

class TreeBuilder {
 public:
  TreeBuilder(std::string_view text, std::string file) : events_(text, file) { tree_.file = std::move(file); }

  Tree build() && {
    std::optional<std::uint32_t> root;
    events_.next();  // the start of the stream
    while (events_.next().type == YAML_DOCUMENT_START_EVENT) {
      const std::uint32_t value = read_value(events_.next(), 0);
      events_.next();  // the end of the document
      if (Node(tree_, value, "").is_null()) continue;
      if (root) refuse(tree_.entries[value].line, R"(a second document starts here; remove the "---")");
      root = value;
    }
    if (!root) refuse(0, "the file is empty; check the path");
    tree_.root = *root;
    return std::move(tree_);
  }

 private:
  // What a value would take with its aliases written out.
  struct Expansion {
    std::size_t values = 0;
    std::size_t bytes = 0;
  };
  struct Anchor {
    std::uint32_t entry = 0;
    Expansion size;
    std::size_t height = 0;
  };

  [[noreturn]] void refuse(int line, std::string_view message) const {
    throw InputError({tree_.file, line}, message);
  }

  static std::string anchor_name(const yaml_char_t* name) {
    return name != nullptr ? reinterpret_cast<const char*>(name) : "";
  }

  void grow(Expansion more, std::size_t depth, int line) {
    size_.values += more.values;
    size_.bytes += more.bytes;
    deepest_ = std::max(deepest_, depth);
    if (depth > kMaxDepth) {
      refuse(line, fmt::format("lists and maps nest deeper than the limit of {}; flatten them", kMaxDepth));
    }
    if (size_.values > kMaxValues || size_.bytes > kMaxExpandedBytes) {
      refuse(line,
             fmt::format("with its aliases written out, the file passes the limit of {} values or {} MB; "
                         "make it smaller",
                         kMaxValues, kMaxExpandedBytes / kMegabyte));
    }
  }

  std::uint32_t read_value(const yaml_event_t& event, std::size_t depth) {
    const int line = static_cast<int>(event.start_mark.line) + 1;
    if (event.type == YAML_ALIAS_EVENT) return read_alias(anchor_name(event.data.alias.anchor), depth, line);

    const bool is_scalar = event.type == YAML_SCALAR_EVENT;
    const bool is_map = event.type == YAML_MAPPING_START_EVENT;
    const std::string anchor = anchor_name(is_scalar ? event.data.scalar.anchor
                                           : is_map  ? event.data.mapping_start.anchor
                                                     : event.data.sequence_start.anchor);
    const Expansion before = size_;
    const std::size_t deepest_before = std::exchange(deepest_, depth);
    grow({1, is_scalar ? event.data.scalar.length : 0}, depth, line);
    tree_.entries.push_back(is_scalar ? read_scalar(event, line) : read_collection(is_map, depth, line));
    const auto entry = static_cast<std::uint32_t>(tree_.entries.size() - 1);
    if (!anchor.empty()) {
      anchors_[anchor] = {
          entry, {size_.values - before.values, size_.bytes - before.bytes}, deepest_ - depth};
    }
    deepest_ = std::max(deepest_, deepest_before);
    return entry;
  }

  std::uint32_t read_alias(const std::string& name, std::size_t depth, int line) {
    const auto found = anchors_.find(name);
    if (found == anchors_.end()) {
      refuse(line,
             fmt::format("*{0} comes before any complete &{0}; define it first, or put it in quotes", name));
    }
    grow(found->second.size, depth + found->second.height, line);
    return found->second.entry;
  }

  Tree::Entry read_scalar(const yaml_event_t& event, int line) {
    const auto& scalar = event.data.scalar;
    const auto first = static_cast<std::uint32_t>(tree_.text.size());
    tree_.text.append(reinterpret_cast<const char*>(scalar.value), scalar.length);
    const auto kind = scalar.style == YAML_PLAIN_SCALAR_STYLE ? Tree::Kind::plain : Tree::Kind::quoted;
    return {kind, line, first, static_cast<std::uint32_t>(scalar.length)};
  }

  Tree::Entry read_collection(bool is_map, std::size_t depth, int line) {
    std::vector<std::uint32_t> children;
    while (true) {
      const yaml_event_t& event = events_.next();
      if (event.type == YAML_MAPPING_END_EVENT || event.type == YAML_SEQUENCE_END_EVENT) break;
      children.push_back(read_value(event, depth + 1));
    }
    if (is_map) children = merged(children);
    const auto first = static_cast<std::uint32_t>(tree_.children.size());
    tree_.children.insert(tree_.children.end(), children.begin(), children.end());
    return {is_map ? Tree::Kind::map : Tree::Kind::list, line, first,
            static_cast<std::uint32_t>(children.size())};
  }

  [[nodiscard]] std::span<const std::uint32_t> children_of(std::uint32_t entry) const {
    return std::span(tree_.children).subspan(tree_.entries[entry].first, tree_.entries[entry].size);
  }

  // A map's own keys, which may not repeat, and then those that "<<" brings in and it does not have.
  [[nodiscard]] std::vector<std::uint32_t> merged(const std::vector<std::uint32_t>& written) const {
    std::vector<std::uint32_t> pairs;
    std::vector<std::uint32_t> bases;
    std::set<std::string_view> keys;
    for (std::size_t i = 0; i < written.size(); i += 2) {
      const Node key(tree_, written[i], "");
      if (!key.is_scalar()) key.refuse("a key must be text, not a list or a map; check the brackets");
      if (!keys.insert(key.text()).second) {
        key.refuse(fmt::format("the key {} is given twice; remove one", in_quotes(key.text())));
      }
      if (key.text() != "<<" || tree_.entries[written[i]].kind != Tree::Kind::plain) {
        pairs.insert(pairs.end(), {written[i], written[i + 1]});
      } else if (tree_.entries[written[i + 1]].kind == Tree::Kind::list) {
        std::ranges::copy(children_of(written[i + 1]), std::back_inserter(bases));
      } else {
        bases.push_back(written[i + 1]);
      }
    }
    for (const std::uint32_t base : bases) {
      if (const Node node(tree_, base, "<<"); !node.is_map()) node.expected("a map");
      const auto inherited = children_of(base);
      for (std::size_t i = 0; i < inherited.size(); i += 2) {
        if (keys.insert(tree_.text_of(inherited[i])).second)
          pairs.insert(pairs.end(), {inherited[i], inherited[i + 1]});
      }
    }
    return pairs;
  }

  EventStream events_;
  Tree tree_;
  Expansion size_;
  std::size_t deepest_ = 0;
  std::unordered_map<std::string, Anchor> anchors_;
};

// JSON writes a character beyond U+FFFF as a pair of \u escapes, which YAML does not know.
std::string with_yaml_escapes(std::string_view json) {
  const auto unit_at = [&](std::size_t at) {
    unsigned unit = 0;
    if (at + 6 <= json.size() && json.substr(at, 2) == "\\u")
      std::from_chars(&json[at + 2], &json[at + 2] + 4, unit, 16);
    return unit;
  };
  std::string text;
  for (std::size_t at = 0; at < json.size();) {
    if (unit_at(at) >> 10 == 0x36 && unit_at(at + 6) >> 10 == 0x37) {
      text += fmt::format("\\U{:08X}", 0x10000 + ((unit_at(at) & 0x3FF) << 10) + (unit_at(at + 6) & 0x3FF));
      at += 12;
    } else {
      const std::size_t end = json.find('\\', at + (json[at] == '\\' ? 2 : 1));
      text += json.substr(at, end - at);
      at = end;
    }
  }
  return text;
}

}  // namespace

Tree parse_tree(std::string_view text, std::string file) {
  if (text.empty()) text = "\n";  // libyaml takes no null pointer
  if (trimmed(text).starts_with('{') && text.find("\\u") != std::string_view::npos) {
    return TreeBuilder(with_yaml_escapes(text), std::move(file)).build();
  }
  return TreeBuilder(text, std::move(file)).build();
}

}  // namespace railmesh::yaml
