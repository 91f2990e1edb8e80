#pragma once

#include <filesystem>
#include <string>

#include "runtime/journal/disk_failure.hpp"

namespace railmesh::runtime {

// An exclusive hold on a file, which ends with this object or its process.
class FileLock {
 public:
  // Throws InputError with `if_taken` if another process has it, and DiskFailure if it cannot be written.
  FileLock(const std::filesystem::path& file, const std::string& if_taken);
  ~FileLock();
  FileLock(const FileLock&) = delete;
  FileLock& operator=(const FileLock&) = delete;

  [[nodiscard]] int descriptor() const { return descriptor_; }

 private:
  int descriptor_;
};

}  // namespace railmesh::runtime
