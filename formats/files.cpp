#include "formats/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <iconv.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstring>
#include <optional>
#include <span>

#include "domain/errors.hpp"

namespace railmesh {
namespace {

class Descriptor {
 public:
  explicit Descriptor(int number) : number_(number) {}
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;
  ~Descriptor() {
    if (number_ >= 0) ::close(number_);
  }
  [[nodiscard]] int number() const { return number_; }

 private:
  int number_;
};

InputError system_refusal(const std::filesystem::path& file, std::string_view verb) {
  const std::string cause = std::strerror(errno);
  return {Source{file.string()}, fmt::format("cannot {} this file: {}; check the path", verb, cause)};
}

class Converter {
 public:
  explicit Converter(const char* encoding) : handle_(iconv_open("UTF-8", encoding)) {}
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() {
    if (is_open()) iconv_close(handle_);
  }

  // Appends as much as is valid in the encoding, and returns the rest.
  std::span<char> convert(std::span<char> bytes, std::string& text) {
    char* in = bytes.data();
    std::size_t in_left = bytes.size();
    for (bool more = is_open(); more;) {
      std::array<char, 16384> chunk;
      char* out = chunk.data();
      std::size_t out_left = chunk.size();
      more = iconv(handle_, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1) && errno == E2BIG;
      text.append(chunk.data(), out);
    }
    return bytes.last(in_left);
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

// Whatever is not UTF-8 is taken for Windows-1252, byte by byte: a file may have been edited in both.
std::optional<std::string> any_to_utf8(std::string bytes) {
  std::string text;
  if (const char* wide = wide_encoding(bytes)) {
    return Converter(wide).convert(bytes, text).empty() ? std::optional(std::move(text)) : std::nullopt;
  }
  if (std::ranges::all_of(bytes, [](char byte) { return (byte & 0x80) == 0; })) return bytes;
  Converter unicode("UTF-8");
  Converter windows("WINDOWS-1252");
  for (std::span<char> rest = unicode.convert(bytes, text); !rest.empty();
       rest = unicode.convert(rest.subspan(1), text)) {
    if (!windows.convert(rest.first(1), text).empty()) return std::nullopt;
  }
  return text;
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

bool write_all(const Descriptor& out, std::string_view content) {
  while (!content.empty()) {
    const ssize_t written = ::write(out.number(), content.data(), content.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) content.remove_prefix(written);
  }
  return true;
}

}  // namespace

std::string read_bytes(const std::filesystem::path& file, std::size_t limit) {
  const Descriptor in(::open(file.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat facts{};
  if (in.number() < 0 || ::fstat(in.number(), &facts) != 0) throw system_refusal(file, "read");
  const auto check_size = [&](std::size_t size) {
    if (size <= limit) return;
    throw InputError(
        {file.string()},
        fmt::format("the file is larger than the limit of {} MB; use a smaller one", limit / kMegabyte));
  };
  check_size(facts.st_size);
  std::string bytes;
  bytes.reserve(facts.st_size);
  std::array<char, 65536> chunk;
  while (const ssize_t count = ::read(in.number(), chunk.data(), chunk.size())) {
    if (count < 0 && errno != EINTR) throw system_refusal(file, "read");
    if (count > 0) bytes.append(chunk.data(), count);
    check_size(bytes.size());  // a pipe has no size beforehand
  }
  return bytes;
}

std::string decode_text(std::string bytes, const std::filesystem::path& file) {
  std::optional<std::string> text = any_to_utf8(std::move(bytes));
  if (!text || text->find('\0') != std::string::npos) {
    throw InputError({file.string()}, "this is not a text file, or it is damaged; save it as UTF-8 text");
  }
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  if (text->starts_with(kByteOrderMark)) text->erase(0, kByteOrderMark.size());
  use_plain_newlines(*text);
  return std::move(*text);
}

std::string read_text(const std::filesystem::path& file, std::size_t limit) {
  return decode_text(read_bytes(file, limit), file);
}

void write_file(const std::filesystem::path& file, std::string_view content) {
  struct stat old{};
  const bool exists = ::stat(file.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) {  // such as /dev/stdout, which must not be replaced
    const Descriptor out(::open(file.c_str(), O_WRONLY | O_CLOEXEC));
    if (out.number() < 0 || !write_all(out, content)) throw system_refusal(file, "write");
    return;
  }
  static std::atomic<unsigned> drafts;
  const std::filesystem::path target = exists ? std::filesystem::canonical(file) : file;
  const auto draft = target.parent_path() / fmt::format(".railmesh-{}-{}.tmp", ::getpid(), drafts++);
  const Descriptor out(::open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (out.number() < 0) throw system_refusal(file, "write");
  const bool done = (!exists || ::fchmod(out.number(), old.st_mode & 0777) == 0) && write_all(out, content) &&
                    ::fsync(out.number()) == 0 && ::rename(draft.c_str(), target.c_str()) == 0;
  if (done) return;
  const int cause = errno;
  ::unlink(draft.c_str());
  errno = cause;
  throw system_refusal(file, "write");
}

}  // namespace railmesh
