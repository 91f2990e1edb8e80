#include "cli/search_output.hpp"

#include <fmt/core.h>

#include "cli/output.hpp"
#include "cli/output_files.hpp"
#include "domain/errors.hpp"
#include "formats/files.hpp"

namespace railmesh::cli {

verify::Limits limits_for(const SearchArguments& arguments, verify::Limits limits) {
  limits.bytes = arguments.megabytes * kMegabyte;
  if (!is_terminal(stderr)) return limits;
  limits.progress = [](const verify::Extent& extent) {
    fmt::print(stderr, "\r\033[K{} states, {} moves deep, {} MiB, {:.0f} s", extent.states, extent.depth,
               extent.bytes / kMegabyte, extent.seconds);
  };
  return limits;
}

void check_outputs(const SearchArguments& arguments, const OutputCheck& check) {
  check(arguments.report, "the report");
  check(arguments.save, "the story");
  for (const std::string& story : {arguments.replay, arguments.save})
    spare(story, "the story", arguments.report);
}

// A folder that cannot be written to must not cost the user the verdict, unless the file was asked for.
std::string save_story(const SearchArguments& arguments, const OutputCheck& check, std::string_view text) {
  const bool asked = !arguments.save.empty();
  if (!asked && !arguments.replay.empty()) return "";
  std::string file =
      asked ? arguments.save : std::filesystem::path(arguments.file).stem().string() + ".story";
  try {
    check(file, "the story");
    spare(arguments.report, "the report", file);
    write_file(file, text);
    return file;
  } catch (const InputError& error) {
    if (asked) throw;
    fmt::print(stderr, "{}\n", printable(error.what()));
    return "";
  }
}

std::string nothing_proved(verify::Limit limit) {
  constexpr auto kFlags = words("", "--max-states", "--max-memory", "--max-seconds");
  return fmt::format("nothing is proved, since the search hit {}", kFlags[index(limit)]);
}

void print_search_summary(Verdict verdict, std::string_view conclusion, const verify::Extent& extent,
                          std::string_view bounds, std::string_view story_file) {
  fmt::print("{}: {}\n", painted(verdict), printable(conclusion));
  fmt::print("{} states in {:.1f} s ({})\n", extent.states, extent.seconds, printable(bounds));
  if (!story_file.empty())
    fmt::print("The story is saved; play it again with --replay {}\n", printable(story_file));
}

}  // namespace railmesh::cli
