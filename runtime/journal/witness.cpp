#include "runtime/journal/witness.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <cstring>

namespace railmesh::runtime {
namespace {

// Even and odd saves have a slot each, in different pages, so a write that is torn leaves the one before.
constexpr std::size_t kDigits = 20;
constexpr std::size_t kSlotSize = kDigits + 1;
constexpr std::size_t kSecondSlot = 4096;

void require(bool done, const std::filesystem::path& file) {
  if (!done) throw DiskFailure(fmt::format("{}: {}", file.string(), std::strerror(errno)));
}

std::optional<std::int64_t> number_in(std::string_view slot) {
  std::int64_t number = 0;
  if (slot.size() < kSlotSize || slot[0] != '0' || slot[kDigits] != '\n') return std::nullopt;
  const auto [end, error] = std::from_chars(slot.begin(), slot.end(), number);
  if (error != std::errc{} || end != slot.begin() + kDigits || number == INT64_MAX) return std::nullopt;
  return number;
}

}  // namespace

Witness::Witness(const std::filesystem::path& file, const std::string& if_taken)
    : file_(file), existed_(access(file.c_str(), F_OK) == 0), lock_(file, if_taken) {}

std::optional<Witness::Range> Witness::testimony() const {
  std::array<char, kSecondSlot + kSlotSize> buffer{};
  const ssize_t size = pread(lock_.descriptor(), buffer.data(), buffer.size(), 0);
  require(size >= 0, file_);
  const std::string_view text(buffer.data(), size);
  const auto even = number_in(text);

  // Release 1.0 left the file empty after its set-up, which is save 1. It then wrote only the first slot,
  // and never synced it.
  if (text.empty() && existed_) return Range{1, 1};
  if (text.size() <= kSlotSize) return even ? std::optional(Range{*even, INT64_MAX}) : std::nullopt;

  const auto odd = number_in(text.substr(std::min(kSecondSlot, text.size())));
  const auto newest = std::max(even, odd);
  if (!newest) return std::nullopt;
  // The slot that is spoilt may have held the next save, and trains may have heard of that.
  return even && odd ? after(*newest) : Range{*newest + 1, *newest + 1};
}

void Witness::record(std::int64_t save) {
  if (save == 1) write(0);  // the set-up of release 1.0 filled neither slot
  write(save);
  sync();
}

void Witness::begin_at(std::int64_t save) {
  write(save - 1);
  write(save);
  sync();
  const int folder = ::open(std::filesystem::absolute(file_).parent_path().c_str(), O_RDONLY | O_CLOEXEC);
  const bool synced = folder >= 0 && fsync(folder) == 0;
  if (folder >= 0) close(folder);
  require(synced, file_);
}

void Witness::write(std::int64_t save) {
  const std::string slot = fmt::format("{:0{}}\n", save, kDigits);
  const off_t place = save % 2 == 0 ? 0 : kSecondSlot;
  require(pwrite(lock_.descriptor(), slot.data(), slot.size(), place) == std::ssize(slot), file_);
}

void Witness::sync() {
  require(fdatasync(lock_.descriptor()) == 0, file_);
}

}  // namespace railmesh::runtime
