#pragma once

// Transcript tests. In a file, `==` begins a story, `>` is input, `#` is a comment, and the rest is the
// expected output. With RAILMESH_REWRITE=1 the output is written back instead: read the diff before you keep
// it.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <sstream>

#include "domain/scenario.hpp"
#include "formats/files.hpp"
#include "protocol/messages.hpp"

namespace railmesh::transcript {

using Words = std::vector<std::string>;

inline Words split(const std::string& text, char separator) {
  Words parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream >> std::ws, part, separator);) parts.push_back(part);
  return parts;
}

inline std::string joined(const Words& parts) {
  return parts.empty() ? "nothing" : fmt::format("{}", fmt::join(parts, ", "));
}

// "head words: first clause, second clause"
struct Input {
  explicit Input(const std::string& text) {
    const Words halves = split(text, ':');
    head = split(halves.at(0), ' ');
    for (const std::string& clause : split(halves.size() > 1 ? halves[1] : "", ','))
      clauses.push_back(split(clause, ' '));
  }

  [[nodiscard]] std::optional<Words> clause(std::string_view first) const {
    const auto found = std::ranges::find_if(clauses, [&](const Words& one) { return one.at(0) == first; });
    return found == clauses.end() ? std::nullopt : std::optional(*found);
  }

  Words head;
  std::vector<Words> clauses;
};

// "S ab, lock 0 ab, flank 1". A track that has no segment is "track 2 ab".
inline Claims read_claims(const Scenario& scenario, BoxId box, const Input& input) {
  Claims claims;
  for (const Words& words : input.clauses) {
    if (const auto segment = scenario.network.segments.named(words[0])) {
      claims.reserved[scenario[box].track_of(*segment).value()] = from_name<Direction>(words.at(1)).value();
    }
    if (words[0] == "track")
      claims.reserved.at(std::stoi(words.at(1))) = from_name<Direction>(words.at(2)).value();
    if (words[0] == "lock")
      claims.lock = {static_cast<Way>(std::stoi(words.at(1))), from_name<Heading>(words.at(2)).value()};
    if (words[0] == "flank") claims.flank = Way(std::stoi(words.at(1)));
  }
  return claims;
}

inline Words words_of(const Scenario& scenario, BoxId box, const Claims& claims) {
  Words parts;
  for (Track track{}; track < kMaxTracks; ++track) {
    if (claims.reserved[track] == Direction::none) continue;
    parts.push_back(fmt::format("{} {}", scenario[scenario[box].segment_of(track)].name,
                                name_of(claims.reserved[track])));
  }
  if (claims.lock)
    parts.push_back(fmt::format("lock {} {}", index(claims.lock->way), name_of(claims.lock->heading)));
  if (claims.flank) parts.push_back(fmt::format("flank {}", index(*claims.flank)));
  return parts;
}

// A Subject has `std::string take(const std::string& input)`. Each story gets a new one.
template <typename Subject>
void check(const std::string& file) {
  const std::string expected = read_text(file);
  std::string actual;
  std::optional<Subject> subject;
  std::istringstream lines(expected);
  for (std::string line; std::getline(lines, line);) {
    if (line.empty() || contains(std::string_view("=>#"), line[0])) actual += line + '\n';
    if (line.starts_with("==")) subject.emplace();
    if (line.starts_with(">")) actual += subject.value().take(line.substr(1));
  }
  if (std::getenv("RAILMESH_REWRITE") != nullptr) return write_file(file, actual);
  EXPECT_EQ(expected, actual) << file;
}

}  // namespace railmesh::transcript
