#pragma once

// How every command prints its results.

#include <cstdio>
#include <nlohmann/json.hpp>
#include <span>
#include <string>
#include <string_view>

#include "domain/finding.hpp"

namespace railmesh::cli {

using Json = nlohmann::ordered_json;

// A list of {rule, text}, with `t` where there is a time.
Json to_json(std::span<const Finding> findings);

// One object on standard output.
void print_json(const Json& object);

// One line for each: "00:12:03 collision: T1 and T2 are both on S3".
void print_findings(std::span<const Finding> findings, std::FILE* stream = stdout);

bool is_terminal(std::FILE* stream);

enum class Colour : std::uint8_t { red = 31, green = 32, yellow = 33, cyan = 36, grey = 90 };

// The text in colour if the stream is a terminal and NO_COLOR is not set.
std::string painted(std::string_view text, Colour colour, std::FILE* stream = stdout);
std::string painted(Verdict verdict);

// "[########............]  40%"
std::string progress_bar(double share);

// Users' names may hold control characters, which a terminal would obey.
std::string printable(std::string_view text);

}  // namespace railmesh::cli
