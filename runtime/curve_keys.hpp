#pragma once

// ZeroMQ's CURVE keys, as text in Z85.

#include <filesystem>
#include <string>

namespace railmesh::runtime {

inline constexpr std::size_t kCurveKeyLength = 40;

struct CurveKeys {
  std::string secret;
  std::string open;
};

CurveKeys new_curve_keys();
// From a file that holds the secret one. Throws InputError.
CurveKeys read_curve_key(const std::filesystem::path& file);

}  // namespace railmesh::runtime
