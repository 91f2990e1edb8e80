#pragma once

// One event a line on standard error, as key=value fields. Values are quoted, so a peer's text cannot pass
// for another line or field.

#include <cstdint>
#include <initializer_list>
#include <string_view>
#include <utility>

namespace railmesh::runtime {

enum class Level : std::uint8_t { debug, info, warning, error };
using LogFields = std::initializer_list<std::pair<std::string_view, std::string_view>>;

// Until this is called nothing is logged, which suits the commands that share code with the daemons.
void start_logging(bool verbose);
bool logs(Level level);

void log(Level level, std::string_view event, LogFields fields = {});

// A warning that others can provoke at will. Beyond a few a second, these are only counted.
void log_sparingly(std::string_view event, LogFields fields);

}  // namespace railmesh::runtime
