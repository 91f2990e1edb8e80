#include "cli/output_files.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include "formats/scenario_file.hpp"

namespace railmesh::cli {
namespace {

namespace fs = std::filesystem;

fs::path resolved(const fs::path& file) {
  std::error_code unknown;
  return fs::weakly_canonical(fs::absolute(file), unknown);
}

bool may_write(const fs::path& file) {
  std::error_code unknown;
  if (fs::exists(file, unknown)) return !fs::is_directory(file, unknown) && access(file.c_str(), W_OK) == 0;
  const fs::path folder = resolved(file).parent_path();
  return fs::is_directory(folder, unknown) && access(folder.c_str(), W_OK) == 0;
}

}  // namespace

void spare(const fs::path& other, std::string_view what, const fs::path& output) {
  if (other.empty() || output.empty()) return;
  std::error_code unknown;
  const bool same = fs::exists(output, unknown) ? fs::equivalent(other, output, unknown)
                                                : resolved(other) == resolved(output);
  if (same) throw InputError({output}, fmt::format("this would overwrite {}; write to another file", what));
}

void check_writable(const fs::path& output, std::string_view what) {
  if (output.empty() || may_write(output)) return;
  throw InputError({output},
                   fmt::format("cannot write {}; name a file in a folder that you may write to", what));
}

void check_output(const fs::path& output, std::string_view what, const fs::path& scenario) {
  check_writable(output, what);
  std::error_code unknown;
  // A pipe cannot be read a second time.
  if (!fs::exists(output, unknown) || !fs::is_regular_file(scenario, unknown)) return;
  for (const fs::path& input : scenario_inputs(scenario)) spare(input, "the scenario", output);
}

}  // namespace railmesh::cli
