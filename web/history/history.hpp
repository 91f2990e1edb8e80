#pragma once

// A bounded history. Each row states all that there is to say on one subject, from its time until the
// subject's next row. When the history is full the oldest rows go, but never the last word on a subject.

#include <cstdint>
#include <deque>
#include <map>
#include <string>

#include "domain/units.hpp"

namespace railmesh::web {

class History {
 public:
  using Subject = std::uint64_t;
  using Cursor = std::uint64_t;  // how many rows had been added; 0 for a reader that has none

  explicit History(std::size_t capacity_bytes) : capacity_(capacity_bytes) {}

  void add(Subject subject, Seconds time, std::string row);

  // Appends rows after the cursor, one a line, until `out` passes `limit` bytes. Returns the new
  // cursor.
  Cursor read(Cursor cursor, std::string& out, std::size_t limit) const;

  // Whether rows that this reader has not had are gone, so that it must start afresh.
  [[nodiscard]] bool has_lost(Cursor cursor) const {
    return cursor > end() || (cursor > 0 && cursor < dropped_);
  }

  [[nodiscard]] Cursor end() const { return dropped_ + rows_.size(); }

  // Nothing is missing from this time on.
  [[nodiscard]] Seconds since() const { return since_; }

 private:
  struct Entry {
    Subject subject = 0;
    Seconds time = 0;
    std::string row;
  };

  std::size_t capacity_;
  std::size_t used_ = 0;
  std::deque<Entry> rows_;
  std::map<Subject, std::string> opening_;  // each subject as it stood before rows_
  Cursor dropped_ = 0;
  Seconds since_ = 0;
};

}  // namespace railmesh::web
