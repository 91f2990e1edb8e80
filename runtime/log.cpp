#include "runtime/log.hpp"

#include <spdlog/logger.h>
#include <spdlog/pattern_formatter.h>
#include <spdlog/sinks/stdout_sinks.h>

#include "domain/ids.hpp"
#include "runtime/loop.hpp"
#include "runtime/rate_limit.hpp"

namespace railmesh::runtime {
namespace {

std::unique_ptr<spdlog::logger>& the_logger() {
  static std::unique_ptr<spdlog::logger> logger;
  return logger;
}

spdlog::level::level_enum spdlog_level(Level level) {
  return std::array{spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                    spdlog::level::err}[index(level)];
}

}  // namespace

void start_logging(bool verbose) {
  auto logger = std::make_unique<spdlog::logger>("", std::make_shared<spdlog::sinks::stderr_sink_mt>());
  logger->set_pattern("time=%Y-%m-%dT%H:%M:%S.%eZ level=%l %v", spdlog::pattern_time_type::utc);
  logger->set_level(spdlog_level(verbose ? Level::debug : Level::info));
  the_logger() = std::move(logger);
}

bool logs(Level level) {
  return the_logger() && the_logger()->should_log(spdlog_level(level));
}

void log(Level level, std::string_view event, LogFields fields) {
  if (!logs(level)) return;
  std::string line = fmt::format("event={}", event);
  for (const auto& [key, value] : fields) line += fmt::format(" {}={:?}", key, value);
  the_logger()->log(spdlog_level(level), line);
}

void log_sparingly(std::string_view event, LogFields fields) {
  if (!logs(Level::warning)) return;
  static RateLimit limit(1, 30);
  static std::uint64_t left_out = 0;
  if (!limit.admit(real_time())) {
    ++left_out;
    return;
  }
  if (left_out > 0)
    log(Level::warning, "lines_left_out", {{"count", std::to_string(std::exchange(left_out, 0))}});
  log(Level::warning, event, fields);
}

}  // namespace railmesh::runtime
