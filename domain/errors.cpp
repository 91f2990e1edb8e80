#include "domain/errors.hpp"

#include <fmt/core.h>

#include <cstdlib>

namespace railmesh {

InputError::InputError(const Source& where, std::string_view message)
    : std::runtime_error(where.line > 0 ? fmt::format("{}:{}: {}", where.file, where.line, message)
                                        : fmt::format("{}: {}", where.file, message)) {}

void fail(const char* broken_assumption) {
  fmt::print(stderr, "railmesh: internal error: expected that {}\n", broken_assumption);
  std::abort();
}

}  // namespace railmesh
