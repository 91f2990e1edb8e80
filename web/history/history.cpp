#include "web/history/history.hpp"

namespace railmesh::web {

void History::add(Subject subject, Seconds time, std::string row) {
  used_ += row.size();
  rows_.push_back({subject, time, std::move(row)});
  while (used_ > capacity_ && rows_.size() > 1) {
    Entry& oldest = rows_.front();
    used_ -= oldest.row.size();
    since_ = oldest.time;
    opening_[oldest.subject] = std::move(oldest.row);
    rows_.pop_front();
    ++dropped_;
  }
}

History::Cursor History::read(Cursor cursor, std::string& out, std::size_t limit) const {
  if (cursor < dropped_) {
    for (const auto& [subject, row] : opening_) (out += row) += '\n';
    cursor = dropped_;
  }
  for (; cursor < end() && out.size() <= limit; ++cursor) (out += rows_[cursor - dropped_].row) += '\n';
  return cursor;
}

}  // namespace railmesh::web
