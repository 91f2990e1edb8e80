#pragma once

// Checks on the files that a command is to write. They come before its work, so that a long run is not for
// nothing and no input is lost. An empty path is an output that was not asked for.

#include <filesystem>
#include <string_view>

namespace railmesh::cli {

// Throws InputError if `output` is the same file as `other`, which holds `what`: "the trace".
void spare(const std::filesystem::path& other, std::string_view what, const std::filesystem::path& output);

// Throws InputError if `what` cannot be written to `output`.
void check_writable(const std::filesystem::path& output, std::string_view what);

// The same, and also if that would destroy the scenario or a file that it is read from.
void check_output(const std::filesystem::path& output, std::string_view what,
                  const std::filesystem::path& scenario);

}  // namespace railmesh::cli
