#pragma once

// An SQLite database in memory, which we fill and users' SQL can only read.

#include <chrono>
#include <functional>
#include <initializer_list>
#include <map>
#include <memory>
#include <set>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "domain/units.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace railmesh::rules {

// The default is NULL. Text is a view, which need only last for the call that takes it.
using Value = std::variant<std::monostate, std::int64_t, double, std::string_view>;

class SqlError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A query ran out of time or memory.
class LimitReached : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Column {
  std::string name;
  std::string table;  // that it comes from; empty for an expression
};

class Statement {
 public:
  Statement(sqlite3* connection, const std::string& sql);

  // For an INSERT.
  void add(std::span<const Value> row);
  void add(std::initializer_list<Value> row) { add(std::span(row)); }

  // For a SELECT.
  void bind(const std::map<std::string, double>& parameters);
  bool next();
  [[nodiscard]] std::vector<Column> columns() const;
  [[nodiscard]] Value operator[](std::size_t column) const;

 private:
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

struct Relation {
  std::string name;
  std::string about;
  std::string columns;                   // as in CREATE TABLE, with a comment on each
  std::vector<std::string> indices;      // each a list of columns
  std::function<void(Statement&)> fill;  // called when a query first reads the relation
};

// Whether SQL takes this byte of UTF-8 in a name without quotes.
bool is_word_letter(unsigned char letter);

// In double quotes, so that any text is a name.
std::string sql_name(std::string_view name);

class Database {
 public:
  Database();
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;

  void add(Relation relation);

  // The CREATE statements, with their comments.
  [[nodiscard]] std::string schema() const;

  // Both take one SELECT of a user's, and throw SqlError or LimitReached.
  std::vector<Column> columns_of(const std::string& sql);
  void select(const std::string& sql, const std::map<std::string, double>& parameters, Seconds limit,
              const std::function<void(const Statement&)>& each_row);

 private:
  static int authorize(void* self, int action, const char* table, const char* column, const char* schema,
                       const char* view);
  static int is_late(void* self);

  void execute(const std::string& sql);
  void fill_what_was_read();

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
  std::vector<Relation> relations_;
  std::set<std::string> tables_read_;
  bool users_turn_ = false;
  std::chrono::steady_clock::time_point deadline_;
};

}  // namespace railmesh::rules
