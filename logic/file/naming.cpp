#include "logic/file/naming.hpp"

#include <fmt/core.h>

#include "formats/text.hpp"

namespace railmesh::logic {
namespace {

constexpr std::size_t kLongestName = 80;
constexpr auto kKeywords = words("all", "and", "any", "false", "if", "implies", "is", "not", "or", "true");

}  // namespace

bool is_name_letter(char letter) {
  const auto byte = static_cast<unsigned char>(letter);
  return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') || (byte >= '0' && byte <= '9') ||
         byte == '_' || byte == '-' || byte >= 0x80;
}

bool is_keyword(std::string_view word) {
  return contains(kKeywords, lower_case(word));
}

bool is_numeral(std::string_view word) {
  return !word.empty() && word.find_first_not_of("0123456789") == std::string_view::npos;
}

std::string read_name(const yaml::Node& node) {
  const std::string_view name = trimmed(node.text());
  const auto refuse = [&](std::string_view remedy) {
    node.refuse(fmt::format("{} cannot be a name; {}", in_quotes(name), remedy));
  };
  if (name.empty() || name.front() == '-' || !std::ranges::all_of(name, is_name_letter))
    refuse(R"(use one word of letters, digits, "_" and "-")");
  for (std::size_t at = 0; at < name.size(); ++at) {
    if (unprintable_at(name.substr(at)) || name.substr(at).starts_with("\u00A0"))
      refuse("remove the invisible character from it");
  }
  if (name.size() > kLongestName) refuse(fmt::format("keep it within {} bytes", kLongestName));
  if (is_numeral(name)) refuse("put a letter in it, so that it is not taken for a number");
  if (is_keyword(name)) refuse("conditions use that word, so choose another");
  return std::string(name);
}

void refuse_unknown(const yaml::Node& where, std::string_view what, std::string_view name,
                    std::span<const std::string_view> known) {
  where.refuse(fmt::format("{} is no {}; {}", in_quotes(name), what,
                           known.empty() ? "declare it first" : suggestion(name, known)));
}

void check_new(const yaml::Node& name, bool taken, std::size_t others, std::size_t most,
               std::string_view what) {
  if (taken)
    name.refuse(fmt::format("{} is used twice among the {}; rename one", in_quotes(name.text()), what));
  if (others >= most) name.refuse(fmt::format("there may be up to {} {}; split the logic", most, what));
}

}  // namespace railmesh::logic
