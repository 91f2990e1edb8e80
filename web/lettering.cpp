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
  return is_square(letter) ? 1.25 * font.size : font.advance;
}

}  // namespace

std::vector<std::string_view> letters_of(std::string_view text) {
  std::vector<std::string_view> letters;
  for (; !text.empty(); text.remove_prefix(letters.back().size())) letters.push_back(first_letter(text));
  return letters;
}

bool is_square(std::string_view letter) {
  return static_cast<unsigned char>(letter.front()) >= 0xE3U;  // from U+3000 on
}

Pixels text_width(std::string_view text, Font font) {
  Pixels width = 0;
  for (const std::string_view letter : letters_of(text)) width += letter_width(letter, font);
  return width;
}

std::string shortened(std::string_view text, std::size_t letters) {
  const std::vector<std::string_view> all = letters_of(text);
  if (all.size() <= letters) return std::string(text);
  return std::string(text.substr(0, all[letters - 1].data() - text.data())) + "…";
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
