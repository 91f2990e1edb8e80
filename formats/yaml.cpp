#include "formats/yaml.hpp"

#include <fmt/format.h>

#include <charconv>

#include "formats/files.hpp"
#include "formats/text.hpp"
#include "formats/yaml_tree.hpp"

namespace railmesh::yaml {
namespace {

constexpr auto kYesWords = words("true", "yes", "on", "y", "1");
constexpr auto kNoWords = words("false", "no", "off", "n", "0");

std::string unknown_key_remedy(std::string_view key, std::span<const std::string_view> keys) {
  if (parse_number(key)) return "write numbers with a decimal point and without commas";
  if (key.find(':') != std::string_view::npos) return "put a space after the colon";
  return suggestion(key, keys);
}

bool all_digits(std::string_view text) {
  return text.find_first_not_of("0123456789") == std::string_view::npos;
}

// Also quotes what other YAML readers would take for a number, a boolean or null.
bool needs_quotes(std::string_view text) {
  if (text.empty() || text.back() == ' ' || text.find_first_of(",[]{}:#?\"") != std::string_view::npos)
    return true;
  if (std::string_view("0123456789+-.~&*!|>'%@`<= ").find(text.front()) != std::string_view::npos)
    return true;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (unprintable_at(text.substr(i))) return true;
  }
  const std::string word = lower_case(text);
  return word == "null" || contains(kYesWords, word) || contains(kNoWords, word);
}

}  // namespace

bool Node::is_map() const {
  return tree_->entries[entry_].kind == Tree::Kind::map;
}

bool Node::is_list() const {
  return tree_->entries[entry_].kind == Tree::Kind::list;
}

bool Node::is_scalar() const {
  return !is_map() && !is_list();
}

bool Node::is_null() const {
  if (tree_->entries[entry_].kind != Tree::Kind::plain) return false;
  return text().empty() || text() == "~" || same_word(text(), "null");
}

Source Node::source() const {
  return {tree_->file, tree_->entries[entry_].line};
}

void Node::refuse(std::string_view message) const {
  throw InputError(source(), message);
}

void Node::doubt(std::string message) const {
  tree_->doubts.emplace(source().line, std::move(message));
}

void Node::expected(std::string_view wanted) const {
  const std::string found = is_map() ? "a map" : is_list() ? "a list" : in_quotes(text());
  const std::string subject = key_.empty() ? "this" : in_quotes(key_);
  refuse(fmt::format("{} must be {}, not {}", subject, wanted, found));
}

std::span<const std::uint32_t> Node::children() const {
  const Tree::Entry& entry = tree_->entries[entry_];
  return std::span(tree_->children).subspan(entry.first, entry.size);
}

std::span<const std::uint32_t> Node::keys_and_values() const {
  if (!is_map()) expected("a map such as {key: value}");
  return children();
}

void Node::allow_keys(std::span<const std::string_view> keys) const {
  const auto pairs = keys_and_values();
  for (std::size_t i = 0; i < pairs.size(); i += 2) {
    const Node key(*tree_, pairs[i], key_);
    const auto is_this = [text = key.text()](std::string_view other) { return same_word(text, other); };
    if (std::ranges::none_of(keys, is_this)) {
      key.refuse(
          fmt::format("unknown key {}; {}", in_quotes(key.text()), unknown_key_remedy(key.text(), keys)));
    }
    for (std::size_t earlier = 0; earlier < i; earlier += 2) {
      if (is_this(tree_->text_of(pairs[earlier]))) {
        key.refuse(fmt::format("the key {} is given twice; remove one", in_quotes(key.text())));
      }
    }
  }
}

std::optional<Node> Node::lookup(std::string_view key) const {
  const auto pairs = keys_and_values();
  for (std::size_t i = 0; i < pairs.size(); i += 2) {
    const std::string_view written = tree_->text_of(pairs[i]);
    if (same_word(written, key)) return Node(*tree_, pairs[i + 1], written);
  }
  return std::nullopt;
}

std::optional<Node> Node::find(std::string_view key) const {
  const std::optional<Node> value = lookup(key);
  if (!value || !value->is_null()) return value;
  value->doubt(
      fmt::format("{} has no value; give it one, or remove the key to take the default", in_quotes(key)));
  return std::nullopt;
}

Node Node::at(std::string_view key) const {
  const std::optional<Node> value = lookup(key);
  if (!value) refuse(fmt::format("the key {} is missing; add it", in_quotes(key)));
  if (value->is_null() && value->text().empty()) {
    value->refuse(fmt::format("{} has no value; give it one", in_quotes(key)));
  }
  return *value;
}

std::vector<std::pair<Node, Node>> Node::entries() const {
  const auto pairs = keys_and_values();
  std::vector<std::pair<Node, Node>> all;
  for (std::size_t i = 0; i < pairs.size(); i += 2) {
    all.emplace_back(Node(*tree_, pairs[i], key_), Node(*tree_, pairs[i + 1], tree_->text_of(pairs[i])));
  }
  return all;
}

std::vector<Node> Node::items() const {
  if (!is_list()) return {*this};
  std::vector<Node> all;
  all.reserve(children().size());
  for (const std::uint32_t child : children()) all.emplace_back(*tree_, child, key_);
  return all;
}

std::vector<Node> Node::list(std::string_view key) const {
  const std::optional<Node> value = lookup(key);
  return value && !value->is_null() ? value->items() : std::vector<Node>{};
}

std::vector<std::pair<Node, Node>> Node::map(std::string_view key) const {
  const std::optional<Node> value = lookup(key);
  return value && !value->is_null() ? value->entries() : std::vector<std::pair<Node, Node>>{};
}

std::string_view Node::text() const {
  if (!is_scalar()) expected("a single value");
  return tree_->text_of(entry_);
}

double Node::number(double least, double most) const {
  const std::optional<double> value = parse_number(text());
  if (!value) expected("a finite number such as 12.5, without a unit");
  if (*value < least) expected(fmt::format("at least {}", least));
  if (*value > most) expected(fmt::format("at most {}", most));
  return *value;
}

double Node::positive(double most) const {
  const double value = number(-kInfinity, most);
  if (value <= 0) expected("above 0");
  return value;
}

std::uint64_t Node::whole(std::uint64_t most) const {
  const std::string_view digits = trimmed(text());
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc{} || end != digits.data() + digits.size() || value > most) {
    expected(fmt::format("a whole number from 0 to {}", most));
  }
  return value;
}

Seconds Node::time() const {
  const std::optional<Seconds> value = parse_time(text());
  if (!value) expected("a finite number of seconds, or a time such as 07:30 or 07:30:05");
  if (*value < 0) expected("at least 0");
  if (*value > kMaxTime) expected(fmt::format("at most {} seconds", kMaxTime));
  // Nobody pads a number of seconds with zeros.
  if (const std::string_view written = trimmed(text());
      written.size() >= 4 && written[0] == '0' && all_digits(written.substr(0, 2))) {
    doubt_clock_time(written.substr(0, 2), written.substr(written[2] == '.' ? 3 : 2));
  }
  return *value;
}

Seconds Node::time_of_day() const {
  const std::string_view written = trimmed(text());
  if (const std::size_t dot = written.find('.'); dot <= 2 && !written.starts_with('0'))
    doubt_clock_time(written.substr(0, dot), written.substr(dot + 1));
  return time();
}

void Node::doubt_clock_time(std::string_view hours, std::string_view minutes) const {
  const std::string clock = fmt::format("{}:{}", hours, minutes);
  if (minutes.size() != 2 || !all_digits(minutes) || !parse_time(clock)) return;
  doubt(fmt::format("{} is {}, which is read as {} seconds; for hours and minutes write {}", in_quotes(key_),
                    trimmed(text()), parse_number(text()).value_or(0), clock));
}

bool Node::boolean() const {
  const std::string word = lower_case(text());
  if (!contains(kYesWords, word) && !contains(kNoWords, word)) expected("true or false");
  return contains(kYesWords, word);
}

std::size_t Node::one_of(std::span<const std::string_view> choices) const {
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (same_word(choices[i], trimmed(text()))) return i;
  }
  refuse(fmt::format("{} cannot be {}; {}", in_quotes(key_), in_quotes(text()), suggestion(text(), choices)));
}

std::filesystem::path Node::path() const {
  return std::filesystem::path(tree_->file).parent_path() / text();
}

Document::Document(std::string_view text, const std::filesystem::path& file)
    : tree_(std::make_shared<const Tree>(parse_tree(text, file.string()))) {}

Node Document::root() const {
  return {*tree_, tree_->root, ""};
}

std::vector<std::string> Document::doubts() const {
  std::vector<std::string> all;
  all.reserve(tree_->doubts.size());
  for (const auto& [line, message] : tree_->doubts)
    all.push_back(fmt::format("{}:{}: {}", tree_->file, line, message));
  return all;
}

void Document::refuse_doubts() const {
  if (!tree_->doubts.empty()) throw InputError(doubts().front());
}

Document read(const std::filesystem::path& file) {
  return {read_text(file), file};
}

std::string scalar(std::string_view text) {
  if (!needs_quotes(text)) return std::string(text);
  std::string quoted = "\"";
  while (!text.empty()) {
    if (const auto odd = unprintable_at(text)) {
      quoted += fmt::format("\\u{:04X}", odd->code);
      text.remove_prefix(std::min(odd->bytes, text.size()));
      continue;
    }
    if (text.front() == '"' || text.front() == '\\') quoted += '\\';
    quoted += text.front();
    text.remove_prefix(1);
  }
  return quoted + '"';
}

}  // namespace railmesh::yaml
