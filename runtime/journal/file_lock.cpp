#include "runtime/journal/file_lock.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstring>

#include "domain/errors.hpp"

namespace railmesh::runtime {

FileLock::FileLock(const std::filesystem::path& file, const std::string& if_taken) {
  std::error_code ignored;
  std::filesystem::create_directories(file.parent_path(), ignored);
  descriptor_ = ::open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0644);
  if (descriptor_ < 0)
    throw DiskFailure(
        fmt::format("{}: {}; its folder must be writable", file.string(), std::strerror(errno)));
  if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0) {
    close(descriptor_);
    throw InputError(if_taken);
  }
}

FileLock::~FileLock() {
  flock(descriptor_, LOCK_UN);  // a child that is just being started may still share the descriptor
  close(descriptor_);
}

}  // namespace railmesh::runtime
