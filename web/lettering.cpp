#include "web/lettering.hpp"

namespace railmesh::web {
namespace {

// The first letter of UTF-8 text that is not empty.
std::string_view first_letter(std::string_view text) {
  std::size_t size = 1;
  while (size < text.size() && (static_cast<unsigned char>(text[size]) & 0xC0U) == 0x80U) ++size;
  return text.substr(0, size);
}

Pixels letter_width(std::string_view letter, Font font) {
  const bool square = static_cast<unsigned char>(letter.front()) >= 0xE3U;  // East Asian, and emoji
  return square ? 1.25 * font.size : font.advance;
}

}  // namespace

Pixels text_width(std::string_view text, Font font) {
  Pixels width = 0;
  for (; !text.empty(); text.remove_prefix(first_letter(text).size())) {
    width += letter_width(first_letter(text), font);
  }
  return width;
}

std::string shortened(std::string_view text, std::size_t letters) {
  std::size_t end = 0;
  for (std::size_t count = 1; count < letters && end < text.size(); ++count) {
    end += first_letter(text.substr(end)).size();
  }
  const std::string_view rest = text.substr(end);
  if (rest.empty() || first_letter(rest) == rest) return std::string(text);
  return std::string(text.substr(0, end)) + "…";
}

std::vector<std::string> wrapped(std::string_view text, Font font, Pixels width) {
  std::vector<std::string> lines;
  while (!text.empty()) {
    std::size_t end = 0;
    for (Pixels used = 0; end < text.size();) {
      const std::string_view letter = first_letter(text.substr(end));
      used += letter_width(letter, font);
      if (used > width && end > 0) break;
      end += letter.size();
    }
    const std::size_t space = text.rfind(' ', end);
    const bool at_space = end < text.size() && space != std::string_view::npos && space > 0;
    lines.emplace_back(text.substr(0, at_space ? space : end));
    text.remove_prefix(at_space ? space + 1 : end);
  }
  return lines;
}

}  // namespace railmesh::web
