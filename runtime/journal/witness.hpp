#pragma once

// The file beside a journal that vouches for it. SQLite takes a spoilt write-ahead log for a shorter one,
// and a backup for the real thing, so the number of the latest save is kept here as well. The file is also
// the lock that keeps a second daemon out.

#include <cstdint>
#include <optional>

#include "runtime/journal/file_lock.hpp"

namespace railmesh::runtime {

class Witness {
 public:
  // The numbers that the journal's latest save may have, if it is to be trusted.
  struct Range {
    std::int64_t least = 0;
    std::int64_t most = 0;
    [[nodiscard]] bool has(std::int64_t save) const { return least <= save && save <= most; }
  };

  // Throws InputError if another process has the file. All else throws DiskFailure.
  Witness(const std::filesystem::path& file, const std::string& if_taken);

  // A save is recorded after it is made, so the journal may be one ahead. Nobody has heard of that one.
  static Range after(std::int64_t save) { return {save, save + 1}; }

  // None if the file is missing or spoilt.
  [[nodiscard]] std::optional<Range> testimony() const;

  // For each save in turn, once the journal has it. It is on the disk when this returns.
  void record(std::int64_t save);

  // Forgets all else. A power cut in the middle of this leaves no witness.
  void begin_at(std::int64_t save);

 private:
  void write(std::int64_t save);
  void sync();

  std::filesystem::path file_;
  bool existed_;
  FileLock lock_;
};

}  // namespace railmesh::runtime
