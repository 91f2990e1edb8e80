#include "cli/output.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cmath>
#include <cstdlib>

namespace railmesh::cli {

Json to_json(std::span<const Finding> findings) {
  Json list = Json::array();
  for (const Finding& finding : findings) {
    Json& entry = list.emplace_back(Json{{"rule", finding.rule}, {"text", finding.text}});
    if (finding.time) entry["t"] = std::round(*finding.time * 1000) / 1000;
  }
  return list;
}

void print_json(const Json& object) {
  fmt::print("{}\n", object.dump(2, ' ', false, Json::error_handler_t::replace));
}

void print_findings(std::span<const Finding> findings, std::FILE* stream) {
  for (const Finding& finding : findings) {
    fmt::print(stream, "  {}{}: {}\n", finding.time ? clock_time(*finding.time) + " " : "",
               painted(printable(finding.rule), Colour::yellow, stream), printable(finding.text));
  }
}

bool is_terminal(std::FILE* stream) {
  return isatty(fileno(stream)) != 0;
}

std::string painted(std::string_view text, Colour colour, std::FILE* stream) {
  const char* no_colour = std::getenv("NO_COLOR");
  if (!is_terminal(stream) || (no_colour != nullptr && *no_colour != '\0')) return std::string(text);
  return fmt::format("\x1b[{}m{}\x1b[0m", index(colour), text);
}

std::string painted(Verdict verdict) {
  return painted(name_of(verdict), verdict == Verdict::ok ? Colour::green : Colour::red);
}

std::string progress_bar(double share) {
  constexpr std::size_t kWidth = 20;
  return fmt::format("[{:.<{}}] {:3.0f}%", std::string(static_cast<std::size_t>(share * kWidth), '#'), kWidth,
                     100 * share);
}

std::string printable(std::string_view text) {
  std::string shown(text);
  std::ranges::replace_if(shown, [](unsigned char c) { return (c < ' ' && c != '\n') || c == 0x7f; }, '?');
  return shown;
}

}  // namespace railmesh::cli
