// What a file says of its encoding is followed. Where it says nothing, only Windows-1252 is guessed.

#include <iconv.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <optional>
#include <set>

#include "domain/errors.hpp"
#include "formats/files.hpp"
#include "formats/text.hpp"

namespace railmesh {
namespace {

class Converter {
 public:
  explicit Converter(const char* encoding) : handle_(iconv_open("UTF-8", encoding)) {}
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() {
    if (is_open()) iconv_close(handle_);
  }

  // Nothing if the encoding is unknown, or the bytes are not valid in it.
  std::optional<std::string> to_utf8(std::string_view bytes) {
    if (!is_open()) return std::nullopt;
    std::string text;
    char* in = const_cast<char*>(bytes.data());  // iconv only reads it
    for (std::size_t in_left = bytes.size(); in_left > 0;) {
      std::array<char, 16384> chunk;
      char* out = chunk.data();
      std::size_t out_left = chunk.size();
      const bool stopped = iconv(handle_, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1);
      if (stopped && errno != E2BIG) return std::nullopt;
      text.append(chunk.data(), out);
    }
    return text;
  }

 private:
  [[nodiscard]] bool is_open() const { return reinterpret_cast<std::intptr_t>(handle_) != -1; }

  iconv_t handle_;
};

// By the byte-order mark or, without one, by where the first character has its zero bytes.
const char* wide_encoding(std::string_view bytes) {
  using std::string_view_literals::operator""sv;
  if (bytes.size() < 2) return nullptr;
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.substr(1, 3) == "\0\0\0"sv) return "UTF-32LE";
  if (bytes.starts_with("\0\0"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == '\0') return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == '\0') return "UTF-16BE";
  return nullptr;
}

void use_plain_newlines(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t i = kept; i < text.size(); ++i) {
    if (text[i] != '\r') {
      text[kept++] = text[i];
    } else if (text[i + 1] != '\n') {
      text[kept++] = '\n';
    }
  }
  text.resize(kept);
}

bool is_ascii(char byte) {
  return (byte & 0x80) == 0;
}

// The bytes of the character that `text` starts with, or 0 if that is not UTF-8. glibc's iconv would pass
// codes beyond U+10FFFF, which no parser takes.
std::size_t character_size(std::string_view text) {
  constexpr std::array<char32_t, 5> kLeastCode{0, 0, 0x80, 0x800, 0x10000};  // by size
  const auto lead = static_cast<unsigned char>(text.front());
  const std::size_t size = std::countl_one(lead);
  if (size == 0) return 1;
  if (size == 1 || size > 4 || size > text.size()) return 0;
  char32_t code = lead & (0x7F >> size);
  for (const char byte : text.substr(1, size - 1)) {
    if ((byte & 0xC0) != 0x80) return 0;
    code = code << 6 | (byte & 0x3F);
  }
  const bool is_surrogate = code >= 0xD800 && code < 0xE000;
  return code >= kLeastCode[size] && code <= 0x10FFFF && !is_surrogate ? size : 0;
}

// The bytes before the first that is not UTF-8.
std::size_t utf8_size(std::string_view bytes) {
  std::size_t at = 0;
  while (at < bytes.size()) {
    const std::size_t size = is_ascii(bytes[at]) ? 1 : character_size(bytes.substr(at));
    if (size == 0) break;
    at += size;
  }
  return at;
}

bool is_utf8(std::string_view bytes) {
  return utf8_size(bytes) == bytes.size();
}

// The X of <?xml version="1.0" encoding="X"?>, in lower case; empty if there is none.
std::string declared_encoding(std::string_view bytes) {
  const std::string_view text = trimmed(bytes);
  if (!text.starts_with("<?xml")) return "";
  const std::string declaration = lower_case(text.substr(0, text.find('>')));
  const std::size_t quote = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (quote == std::string::npos) return "";
  const std::size_t end = declaration.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789._-", quote + 1);
  return declaration.substr(quote + 1, end - quote - 1);
}

// An editor that saves a file in another encoding leaves the declaration as it was, so it may be wrong.
std::optional<std::string> from_declared_encoding(std::string_view bytes) {
  const std::string encoding = declared_encoding(bytes);
  if (encoding.empty() || contains(words("utf-8", "iso-8859-1", "windows-1252"), encoding))
    return std::nullopt;
  std::optional<std::string> text = Converter(encoding.c_str()).to_utf8(bytes);
  return text && declared_encoding(*text) == encoding ? text : std::nullopt;
}

// Western words have their accents among plain letters. Other scripts fill whole words with such bytes.
bool is_foreign_word(std::string_view run) {
  constexpr char kNoBreakSpace = '\xA0';
  std::string letters(run);
  std::erase(letters, kNoBreakSpace);
  return letters.size() >= 4 && std::set(letters.begin(), letters.end()).size() >= 3;
}

// Where the first such word is, if they hold a quarter or more of what is not UTF-8. Comments do not count:
// it does no harm to misread them.
std::optional<std::size_t> find_foreign_script(std::string_view bytes) {
  std::optional<std::size_t> first;
  std::size_t stray = 0;
  std::size_t foreign = 0;
  for (std::size_t at = 0; at < bytes.size(); ++at) {
    if (bytes[at] == '#' && (at == 0 || bytes[at - 1] == ' ' || bytes[at - 1] == '\n')) {
      at = std::min(bytes.find('\n', at), bytes.size());
    } else if (!is_ascii(bytes[at])) {
      const std::string_view run(bytes.begin() + at, std::find_if(bytes.begin() + at, bytes.end(), is_ascii));
      const std::size_t strays = is_utf8(run) ? 0 : run.size();
      stray += strays;
      if (strays > 0 && is_foreign_word(run)) {
        foreign += strays;
        first = first.value_or(at);
      }
      at += run.size() - 1;
    }
  }
  return 4 * foreign >= stray ? first : std::nullopt;
}

// Byte by byte, and only what is not UTF-8: a file may have been edited in both.
std::string from_windows_1252(std::string_view bytes, const std::filesystem::path& file) {
  const auto refusal = [&](std::size_t at) {
    const int line = static_cast<int>(std::ranges::count(bytes.substr(0, at), '\n')) + 1;
    return InputError(
        {file.string(), line},
        "this line is neither UTF-8 nor Windows-1252, but perhaps in an Asian, Cyrillic or other "
        "code page; save the file as UTF-8");
  };
  if (const auto at = find_foreign_script(bytes)) throw refusal(*at);
  Converter windows("WINDOWS-1252");
  std::string text;
  for (std::size_t at = 0; at < bytes.size();) {
    const std::size_t size = utf8_size(bytes.substr(at));
    if (size > 0) {
      text += bytes.substr(at, size);
      at += size;
    } else if (const auto letter = windows.to_utf8(bytes.substr(at, 1))) {
      text += *letter;
      ++at;
    } else {
      throw refusal(at);
    }
  }
  return text;
}

}  // namespace

std::string decode_text(std::string bytes, const std::filesystem::path& file) {
  const char* wide = wide_encoding(bytes);
  std::optional<std::string> text =
      wide != nullptr ? Converter(wide).to_utf8(bytes) : std::optional(std::move(bytes));
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError({file.string()}, "this is not a text file, or it is damaged; save it as UTF-8 text");
  }
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  if (text->starts_with(kByteOrderMark)) text->erase(0, kByteOrderMark.size());
  use_plain_newlines(*text);
  if (is_utf8(*text)) return std::move(*text);
  if (auto declared = from_declared_encoding(*text)) return std::move(*declared);
  return from_windows_1252(*text, file);
}

}  // namespace railmesh
