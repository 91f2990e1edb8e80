#include "formats/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstring>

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
