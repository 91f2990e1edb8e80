#pragma once

// Reading and writing users' files. Every failure is an InputError that names the file.

#include <filesystem>
#include <string>
#include <string_view>

namespace railmesh {

inline constexpr std::size_t kMegabyte = std::size_t{1024} * 1024;
inline constexpr std::size_t kMaxTextBytes = 64 * kMegabyte;

std::string read_bytes(const std::filesystem::path& file, std::size_t limit = kMaxTextBytes);

// UTF-8 with plain newlines and no byte-order mark, from UTF-8, UTF-16, UTF-32 or Windows-1252 (and so
// Latin-1) with any line ends. `file` is for messages.
std::string decode_text(std::string bytes, const std::filesystem::path& file);

// decode_text of read_bytes.
std::string read_text(const std::filesystem::path& file, std::size_t limit = kMaxTextBytes);

// Afterwards the file has all of the new content or, if this throws or the power fails, all of the old.
void write_file(const std::filesystem::path& file, std::string_view content);

}  // namespace railmesh
