#include "formats/text.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>
#include <numeric>

namespace railmesh {
namespace {

constexpr std::size_t kLongestShownText = 80;

char lower_letter(char letter) {
  return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

// Counts insertions, deletions, changes and swaps of neighbours.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;
  for (std::size_t i = 1; i <= from.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1)});
      const bool swapped = i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1];
      if (swapped) row[j] = std::min(row[j], two_above[j - 2] + 1);
    }
  }
  return row.back();
}

std::optional<double> clock_field(std::string_view text, double limit) {
  if (text.find_first_not_of("0123456789.") != std::string_view::npos) return std::nullopt;
  const std::optional<double> value = parse_number(text);
  return value && *value < limit ? value : std::nullopt;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  const std::size_t first = text.find_first_not_of(kSpace);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(kSpace) - first + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  std::ranges::transform(lower, lower.begin(), lower_letter);
  return lower;
}

bool same_word(std::string_view one, std::string_view other) {
  return one.size() == other.size() && std::ranges::equal(one, other, {}, lower_letter, lower_letter);
}

std::optional<double> parse_number(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc{} || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
  return value;
}

std::optional<Seconds> parse_time(std::string_view text) {
  text = trimmed(text);
  const std::size_t first = text.find(':');
  if (first == std::string_view::npos) return parse_number(text);
  const std::string_view rest = text.substr(first + 1);
  const std::size_t second = rest.find(':');
  const auto hours = clock_field(text.substr(0, first), 1e9);
  const auto minutes = clock_field(rest.substr(0, second), 60);
  const auto seconds = second == std::string_view::npos ? 0.0 : clock_field(rest.substr(second + 1), 60);
  if (!hours || !minutes || !seconds) return std::nullopt;
  return *hours * 3600 + *minutes * 60 + *seconds;
}

std::optional<Unprintable> unprintable_at(std::string_view text) {
  const auto byte = [&](std::size_t i) { return i < text.size() ? static_cast<unsigned char>(text[i]) : 0U; };
  if (byte(0) < 0x20 || byte(0) == 0x7F) return {{1, byte(0)}};
  if (byte(0) == 0xC2 && byte(1) >= 0x80 && byte(1) < 0xA0) return {{2, byte(1)}};
  if ((byte(0) & 0xF0) != 0xE0) return std::nullopt;
  const unsigned code = (byte(0) & 0x0F) << 12 | (byte(1) & 0x3F) << 6 | (byte(2) & 0x3F);
  if (code == 0x2028 || code == 0x2029 || code == 0xFEFF || code >= 0xFFFE) return {{3, code}};
  return std::nullopt;
}

std::string in_quotes(std::string_view text) {
  if (text.size() <= kLongestShownText) return fmt::format(R"("{}")", text);
  std::size_t end = kLongestShownText;
  while (end > 0 && (text[end] & 0xC0) == 0x80) --end;  // not in the middle of a character
  return fmt::format(R"("{}...")", text.substr(0, end));
}

std::optional<std::string_view> closest(std::string_view word, std::span<const std::string_view> candidates) {
  if (word.size() > kLongestShownText) return std::nullopt;
  const std::string lower = lower_case(word);
  std::optional<std::string_view> best;
  std::size_t to_beat = std::min<std::size_t>((word.size() + 1) / 3, 3) + 1;
  for (const std::string_view candidate : candidates) {
    if (candidate.size() > word.size() + to_beat) continue;
    const std::size_t distance = edit_distance(lower, lower_case(candidate));
    if (distance < to_beat) {
      to_beat = distance;
      best = candidate;
    }
  }
  return best;
}

std::string suggestion(std::string_view word, std::span<const std::string_view> candidates) {
  if (const auto near = closest(word, candidates)) return fmt::format("did you mean {}?", in_quotes(*near));
  constexpr std::size_t kMostListed = 30;
  const auto listed = candidates.first(std::min(candidates.size(), kMostListed));
  return fmt::format("use one of: {}{}", fmt::join(listed, ", "),
                     candidates.size() > kMostListed ? ", ..." : "");
}

}  // namespace railmesh
