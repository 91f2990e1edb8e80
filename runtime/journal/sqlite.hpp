#pragma once

// As much of SQLite as the journal needs.

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "runtime/journal/disk_failure.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace railmesh::runtime {

class Database {
 public:
  struct Blob {
    std::string_view bytes;
  };
  using Value = std::variant<std::int64_t, double, std::string_view, Blob>;
  using Row = std::vector<std::string>;

  explicit Database(const std::filesystem::path& file);

  // One statement, which is prepared only once. Throws DiskFailure or Damage.
  std::vector<Row> run(const char* sql, std::initializer_list<Value> values = {});

  // Whether closing moves the log into the database. Until then it leaves the files exactly as they were.
  void tidy_on_close(bool tidy);

 private:
  void check(int code) const;

  std::shared_ptr<sqlite3> handle_;
  std::map<const char*, std::shared_ptr<sqlite3_stmt>> prepared_;
};

}  // namespace railmesh::runtime
