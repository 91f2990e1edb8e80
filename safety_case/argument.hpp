#pragma once

// A safety case in Goal Structuring Notation. docs/safety-case.md describes the file.

#include <filesystem>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "domain/fault.hpp"

namespace railmesh::safety_case {

struct RuleEvidence {
  std::vector<std::string> ids;
};

struct SearchEvidence {
  unsigned crashes = 0;
  unsigned cancels = 0;
  unsigned wipes = 0;
  std::optional<std::size_t> max_states;
  std::optional<Seconds> max_seconds;
};

struct CampaignEvidence {
  std::size_t runs = 0;
  std::uint64_t seed = 1;
  std::vector<FaultKind> faults;  // empty: all that are within the model
};

struct Evidence {
  std::filesystem::path subject;  // a scenario or layout, or else a logic, which can only be searched
  bool is_logic = false;
  std::variant<RuleEvidence, SearchEvidence, CampaignEvidence> method;
};

enum class NodeKind : std::uint8_t { goal, strategy, evidence };
constexpr auto names(NodeKind /*unused*/) {
  return words("goal", "strategy", "evidence");
}

// What a reader must know or accept. None of it is evaluated.
enum class NoteKind : std::uint8_t { context, assumption, justification };
constexpr auto names(NoteKind /*unused*/) {
  return words("context", "assumption", "justification");
}

struct Note {
  NoteKind kind = NoteKind::context;
  std::string text;
};

struct Node {
  std::string id;
  NodeKind kind = NodeKind::goal;
  std::string text;
  std::vector<Note> notes;
  std::vector<std::size_t> supported_by;  // places in Argument::nodes, all after its own
  std::optional<Evidence> evidence;
  std::size_t depth = 0;
  Source source;
};

struct Argument {
  std::filesystem::path file;
  std::string name;
  std::vector<std::filesystem::path> rule_files;
  std::vector<Node> nodes;  // in the order of the file, so the top goal is the first
};

// Throws InputError.
Argument read_argument(const std::filesystem::path& file);

}  // namespace railmesh::safety_case
