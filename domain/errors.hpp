#pragma once

#include <stdexcept>
#include <string>
#include <string_view>

namespace railmesh {

// Where a thing was written. Line 0 stands for the file as a whole.
struct Source {
  std::string file;
  int line = 0;
};

// The user's mistake. The message names the cause and the remedy; programs print it and exit with 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const Source& where, std::string_view message);
};

// Our own mistake. The process ends, which is the safe side: a train brakes, and a box keeps its locks.
[[noreturn]] void fail(const char* broken_assumption);

// An assertion that stays on in every build.
inline void require(bool holds, const char* assumption) {
  if (!holds) fail(assumption);
}

}  // namespace railmesh
