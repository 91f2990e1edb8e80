#include "formats/csv.hpp"

#include <fmt/format.h>

#include <functional>

#include "formats/text.hpp"

namespace railmesh {
namespace {

constexpr std::size_t kMaxColumns = 1000;

// Judged by the first line that has any, which a title has not.
char likely_separator(std::string_view text) {
  const std::size_t first = std::min(text.find_first_of(",;\t"), text.size());
  const std::string_view line = text.substr(first, text.find('\n', first) - first);
  return std::ranges::max({',', ';', '\t'}, {}, [&](char mark) { return std::ranges::count(line, mark); });
}

}  // namespace

CsvReader::CsvReader(std::string text, std::string file)
    : text_(std::move(text)), file_(std::move(file)), separator_(likely_separator(text_)) {
  // Excel may name the separator on a line of its own.
  if (text_.starts_with("sep=") && text_.find('\n') == 5) {
    separator_ = text_[4];
    text_.erase(0, 5);
  }
  const auto is_title = [&] {
    return std::all_of(cells_.begin() + 1, cells_.end(), std::mem_fn(&std::string::empty));
  };
  if (!next()) return;
  if (is_title()) {
    const auto before = std::tuple(at_, line_, row_line_, cells_);
    if (!next() || is_title()) std::tie(at_, line_, row_line_, cells_) = before;  // a table of one column
  }
  headings_ = cells_;
  heading_line_ = row_line_;
}

std::optional<std::size_t> CsvReader::find_column(std::string_view heading) const {
  const auto matches = [&](const std::string& one) { return same_word(trimmed(one), heading); };
  const auto found = std::ranges::find_if(headings_, matches);
  if (found == headings_.end()) return std::nullopt;
  if (std::any_of(found + 1, headings_.end(), matches)) {
    throw InputError({file_, heading_line_},
                     fmt::format("there are two columns {}; remove one", in_quotes(heading)));
  }
  return found - headings_.begin();
}

std::size_t CsvReader::column(std::string_view heading) const {
  if (const auto found = find_column(heading)) return *found;
  throw InputError({file_, heading_line_},
                   fmt::format("this row names no column {}; add it, or remove any rows above the headings",
                               in_quotes(heading)));
}

bool CsvReader::next() {
  while (at_ < text_.size()) {
    read_row();
    if (std::ranges::all_of(cells_, &std::string::empty)) continue;
    while (!headings_.empty() && cells_.size() > headings_.size()) {
      if (!cells_.back().empty()) {
        throw InputError(
            source(),
            fmt::format("this row has {} cells but the headings in line {} have {}; put quotes round a cell "
                        "that contains \"{}\", or remove any rows above the headings",
                        cells_.size(), heading_line_, headings_.size(), separator_));
      }
      cells_.pop_back();
    }
    return true;
  }
  return false;
}

const std::string& CsvReader::operator[](std::optional<std::size_t> column) const {
  static const std::string empty;
  return column && *column < cells_.size() ? cells_[*column] : empty;
}

void CsvReader::read_row() {
  cells_.clear();
  row_line_ = line_;
  for (bool more = true; more; ++at_) {
    if (cells_.size() == kMaxColumns) {
      throw InputError(source(), fmt::format("this row has more than the limit of {} cells", kMaxColumns));
    }
    cells_.push_back(read_cell());
    more = at_ < text_.size() && text_[at_] == separator_;
  }
  ++line_;
}

std::string CsvReader::read_cell() {
  while (at_ < text_.size() && text_[at_] == ' ') ++at_;
  std::string cell = at_ < text_.size() && text_[at_] == '"' ? read_quoted() : "";
  const std::size_t start = at_;
  while (at_ < text_.size() && text_[at_] != separator_ && text_[at_] != '\n') ++at_;
  return cell.append(trimmed(std::string_view(text_).substr(start, at_ - start)));
}

std::string CsvReader::read_quoted() {
  std::string cell;
  for (++at_; at_ < text_.size(); ++at_) {
    if (text_[at_] == '\n') ++line_;
    if (text_[at_] == '"') {
      ++at_;
      if (text_[at_] != '"') return cell;
    }
    cell += text_[at_];
  }
  throw InputError(source(), "a quoted cell never ends; add the closing quote");
}

}  // namespace railmesh
