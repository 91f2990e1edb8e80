#pragma once

// As much of SQLite as the journal needs.

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

struct sqlite3;
struct sqlite3_stmt;

namespace railmesh::runtime {

// The disk is full or failing. What is on it may be sound.
class DiskFailure : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

// What is on the disk makes no sense.
class Damage : public DiskFailure {
  using DiskFailure::DiskFailure;
};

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

  // Until this is called, closing leaves the files exactly as they were.
  void tidy_on_close();

 private:
  void check(int code) const;

  std::shared_ptr<sqlite3> handle_;
  std::map<const char*, std::shared_ptr<sqlite3_stmt>> prepared_;
};

}  // namespace railmesh::runtime
