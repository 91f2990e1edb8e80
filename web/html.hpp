#pragma once

// The parts of every page. Parameters are plain text unless their name says `html`; results are HTML.

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "domain/finding.hpp"

namespace railmesh::web {

// Safe between tags and inside a quoted attribute.
std::string escape(std::string_view text);

struct TextTable {
  std::string heading;
  std::vector<std::string> columns;
  std::vector<std::vector<std::string>> rows;
};

// A section under the table's heading. Columns of figures are set to the right.
std::string table(const TextTable& content);

// Side by side, as far as they fit.
std::string tables(std::span<const TextTable> contents);

std::string section(std::string_view heading, std::string_view body_html);

// Numbered from 1, as a diagram numbers its marks.
std::string findings_list(std::span<const Finding> findings);

struct Frame {
  std::string title;
  std::string subtitle;
  std::optional<Verdict> verdict;  // shown as a badge
  std::string verdict_text;        // on the badge; empty: the verdict's name
  std::string credit;              // at the foot
};

// A whole document with its style, which loads nothing from anywhere.
std::string page(const Frame& frame, std::string_view body_html);

}  // namespace railmesh::web
