#include "interchange/gtfs/gtfs_files.hpp"

#include <fmt/core.h>
#include <zip.h>

#include <memory>

#include "formats/text.hpp"
#include "interchange/survey/survey.hpp"

namespace railmesh::importers {
namespace {

constexpr std::size_t kMaxPackingRatio = 200;  // real tables pack to about a tenth

std::optional<std::string> from_folder(const std::filesystem::path& folder, const std::string& name) {
  std::optional<std::filesystem::path> deeper;
  const auto options = std::filesystem::directory_options::skip_permission_denied;
  for (auto entry = std::filesystem::recursive_directory_iterator(folder, options); entry != end(entry);
       ++entry) {
    if (entry.depth() > 0) entry.disable_recursion_pending();
    if (!same_word(entry->path().filename().string(), name)) continue;
    if (entry.depth() == 0) return read_bytes(entry->path(), kMaxSourceBytes);
    if (!deeper || entry->path() < *deeper) deeper = entry->path();
  }
  const bool is_feed_itself = std::filesystem::exists(folder / "trips.txt");
  return deeper && !is_feed_itself ? std::optional(read_bytes(*deeper, kMaxSourceBytes)) : std::nullopt;
}

std::optional<std::string> from_archive(const std::filesystem::path& file, const std::string& name) {
  const Source where{file.string()};
  int cause = 0;
  const std::unique_ptr<zip_t, decltype(&zip_discard)> archive(zip_open(file.c_str(), ZIP_RDONLY, &cause),
                                                               zip_discard);
  if (!archive) {
    throw InputError(where,
                     cause == ZIP_ER_NOENT
                         ? "there is no such file or folder; check the path"
                         : "this is not a whole zip archive; give a GTFS feed as a zip archive or a folder");
  }
  zip_stat_t facts{};
  if (zip_stat(archive.get(), name.c_str(), ZIP_FL_NOCASE | ZIP_FL_NODIR, &facts) != 0) return std::nullopt;
  if (facts.size > kMaxSourceBytes ||
      facts.size > 16 * kMegabyte + kMaxPackingRatio * std::filesystem::file_size(file)) {
    throw InputError(
        where, fmt::format(
                   "{} unpacks to {} MB, past the limit of {} MB or {} times the archive; use a smaller feed",
                   name, facts.size / kMegabyte, kMaxSourceBytes / kMegabyte, kMaxPackingRatio));
  }
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> member(
      zip_fopen_index(archive.get(), facts.index, 0), zip_fclose);
  std::string bytes(facts.size, '\0');
  char extra = 0;  // reading on to the end checks the checksum
  if (!member ||
      zip_fread(member.get(), bytes.data(), bytes.size()) != static_cast<zip_int64_t>(bytes.size()) ||
      zip_fread(member.get(), &extra, 1) != 0) {
    throw InputError(where, fmt::format("{} is damaged or encrypted; fetch the feed again", name));
  }
  return bytes;
}

}  // namespace

std::optional<CsvReader> find_table(const std::filesystem::path& feed, const std::string& name) {
  std::optional<std::string> bytes =
      std::filesystem::is_directory(feed) ? from_folder(feed, name) : from_archive(feed, name);
  if (!bytes) return std::nullopt;
  CsvReader table(decode_text(std::move(*bytes), feed / name), (feed / name).string());
  return table.headings().empty() ? std::nullopt : std::optional(std::move(table));
}

CsvReader required_table(const std::filesystem::path& feed, const std::string& name) {
  std::optional<CsvReader> table = find_table(feed, name);
  if (!table)
    throw InputError({feed.string()},
                     fmt::format("{} is missing or empty, so this is not a GTFS feed; check the path", name));
  return std::move(*table);
}

}  // namespace railmesh::importers
