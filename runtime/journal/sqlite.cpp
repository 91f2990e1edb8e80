#include "runtime/journal/sqlite.hpp"

#include <sqlite3.h>

#include "domain/ids.hpp"

namespace railmesh::runtime {
namespace {

int bind_value(sqlite3_stmt* statement, int place, const Database::Value& value) {
  return std::visit(
      Overloaded{
          [&](std::int64_t number) { return sqlite3_bind_int64(statement, place, number); },
          [&](double number) { return sqlite3_bind_double(statement, place, number); },
          [&](std::string_view text) {
            return sqlite3_bind_text64(statement, place, text.data(), text.size(), nullptr, SQLITE_UTF8);
          },
          [&](Database::Blob blob) {
            return sqlite3_bind_blob64(statement, place, blob.bytes.data(), blob.bytes.size(), nullptr);
          },
      },
      value);
}

Database::Row current_row(sqlite3_stmt* statement) {
  Database::Row row;
  for (int column = 0; column < sqlite3_column_count(statement); ++column) {
    const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement, column));
    row.emplace_back(bytes, bytes + sqlite3_column_bytes(statement, column));
  }
  return row;
}

}  // namespace

Database::Database(const std::filesystem::path& file) {
  sqlite3* opened = nullptr;
  const int code = sqlite3_open(std::filesystem::absolute(file).c_str(), &opened);
  handle_.reset(opened, sqlite3_close);
  check(code);
  sqlite3_db_config(opened, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  sqlite3_busy_timeout(opened, 100);  // someone may be reading it with the sqlite3 shell
}

void Database::tidy_on_close(bool tidy) {
  sqlite3_db_config(handle_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, tidy ? 0 : 1, nullptr);
}

std::vector<Database::Row> Database::run(const char* sql, std::initializer_list<Value> values) {
  auto& kept = prepared_[sql];
  if (!kept) {
    sqlite3_stmt* fresh = nullptr;
    check(sqlite3_prepare_v2(handle_.get(), sql, -1, &fresh, nullptr));
    kept.reset(fresh, sqlite3_finalize);
  }
  sqlite3_stmt* statement = kept.get();
  int place = 0;
  for (const Value& value : values) check(bind_value(statement, ++place, value));
  std::vector<Row> rows;
  while (sqlite3_step(statement) == SQLITE_ROW) rows.push_back(current_row(statement));
  check(sqlite3_reset(statement));
  return rows;
}

void Database::check(int code) const {
  if (code == SQLITE_OK) return;
  const std::string why = sqlite3_errmsg(handle_.get());
  // Our statements are right, so SQLITE_ERROR means that the tables are not.
  if (code == SQLITE_CORRUPT || code == SQLITE_NOTADB || code == SQLITE_ERROR) throw Damage(why);
  throw DiskFailure(why);
}

}  // namespace railmesh::runtime
