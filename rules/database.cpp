#include "rules/database.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <cmath>
#include <utility>

#include "domain/errors.hpp"
#include "domain/ids.hpp"
#include "formats/text.hpp"

namespace railmesh::rules {
namespace {

constexpr std::int64_t kMaxHeapBytes = std::int64_t{1} << 30;

// The clock is read between instructions, so no single one may work long on a huge value.
constexpr int kMaxValueBytes = 200'000;
constexpr int kMaxPatternBytes = 500;
constexpr int kInstructionsBetweenClockReadings = 100;

constexpr const char* kOnlySelect = "a rule can only read; write one SELECT";

[[noreturn]] void throw_last_error(sqlite3* connection) {
  switch (sqlite3_errcode(connection)) {
    case SQLITE_INTERRUPT: throw LimitReached("it ran out of time");
    case SQLITE_NOMEM: throw LimitReached("it ran out of memory");
    case SQLITE_AUTH: throw SqlError(kOnlySelect);
    default: throw SqlError(sqlite3_errmsg(connection));
  }
}

std::string create_statement(const Relation& relation) {
  return fmt::format("CREATE TABLE {} ({}\n) STRICT;", sql_name(relation.name), relation.columns);
}

// Sets a flag for as long as it lives.
class Raised {
 public:
  explicit Raised(bool& flag) : flag_(flag) { flag_ = true; }
  ~Raised() { flag_ = false; }

 private:
  bool& flag_;
};

}  // namespace

Statement::Statement(sqlite3* connection, const std::string& sql) : statement_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* prepared = nullptr;
  const char* rest = nullptr;
  if (sqlite3_prepare_v2(connection, sql.c_str(), -1, &prepared, &rest) != SQLITE_OK)
    throw_last_error(connection);
  statement_.reset(prepared);
  if (prepared == nullptr || rest != sql.c_str() + sql.size()) throw SqlError(kOnlySelect);
}

void Statement::add(std::span<const Value> row) {
  sqlite3_stmt* statement = statement_.get();
  require(std::ssize(row) == sqlite3_bind_parameter_count(statement), "a row has a value for each column");
  int slot = 0;
  const Overloaded bind_value{
      [&](std::monostate) { return sqlite3_bind_null(statement, ++slot); },
      [&](std::int64_t value) { return sqlite3_bind_int64(statement, ++slot, value); },
      [&](double value) { return sqlite3_bind_double(statement, ++slot, value); },
      [&](std::string_view text) {
        return sqlite3_bind_text(statement, ++slot, text.empty() ? "" : text.data(),
                                 static_cast<int>(text.size()), SQLITE_STATIC);
      }};
  for (const Value& value : row) {
    if (std::visit(bind_value, value) != SQLITE_OK) throw_last_error(sqlite3_db_handle(statement));
  }
  next();
  sqlite3_reset(statement);
}

void Statement::bind(const std::map<std::string, double>& parameters) {
  for (int slot = 1; slot <= sqlite3_bind_parameter_count(statement_.get()); ++slot) {
    const char* written = sqlite3_bind_parameter_name(statement_.get(), slot);
    const std::string name = written == nullptr ? "?" : written;
    const auto found = parameters.find(name.substr(1));
    if (found == parameters.end()) {
      throw SqlError(fmt::format(R"(no such parameter: {}; give it a value under "parameters")", name));
    }
    sqlite3_bind_double(statement_.get(), slot, found->second);
  }
}

bool Statement::next() {
  const int status = sqlite3_step(statement_.get());
  if (status != SQLITE_ROW && status != SQLITE_DONE) throw_last_error(sqlite3_db_handle(statement_.get()));
  return status == SQLITE_ROW;
}

std::vector<Column> Statement::columns() const {
  std::vector<Column> all;
  for (int column = 0; column < sqlite3_column_count(statement_.get()); ++column) {
    const char* table = sqlite3_column_table_name(statement_.get(), column);
    all.push_back({sqlite3_column_name(statement_.get(), column), table == nullptr ? "" : table});
  }
  return all;
}

Value Statement::operator[](std::size_t nth) const {
  const int column = static_cast<int>(nth);
  sqlite3_stmt* statement = statement_.get();
  switch (sqlite3_column_type(statement, column)) {
    case SQLITE_NULL: return {};
    case SQLITE_INTEGER: return std::int64_t{sqlite3_column_int64(statement, column)};
    case SQLITE_FLOAT: return sqlite3_column_double(statement, column);
    default:
      const auto* text = reinterpret_cast<const char*>(sqlite3_column_text(statement, column));
      return std::string_view(text, sqlite3_column_bytes(statement, column));
  }
}

bool is_word_letter(unsigned char letter) {
  return std::isalnum(letter) != 0 || letter == '_' || letter >= 0x80;
}

std::string sql_name(std::string_view name) {
  std::string quoted = "\"";
  for (const char letter : name) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

Database::Database() : connection_(nullptr, sqlite3_close) {
  sqlite3* opened = nullptr;
  const int status =
      sqlite3_open_v2(":memory:", &opened, SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, nullptr);
  connection_.reset(opened);
  require(status == SQLITE_OK, "a database opens in memory");
  sqlite3_hard_heap_limit64(kMaxHeapBytes);
  sqlite3_limit(opened, SQLITE_LIMIT_LENGTH, kMaxValueBytes);
  sqlite3_limit(opened, SQLITE_LIMIT_LIKE_PATTERN_LENGTH, kMaxPatternBytes);
  // Otherwise a misspelt "column" would quietly be taken for a string.
  sqlite3_db_config(opened, SQLITE_DBCONFIG_DQS_DML, 0, nullptr);
  sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_LOAD_EXTENSION, 0, nullptr);
  sqlite3_db_config(opened, SQLITE_DBCONFIG_ENABLE_FTS3_TOKENIZER, 0, nullptr);
  execute("PRAGMA temp_store = MEMORY; PRAGMA journal_mode = OFF");
  sqlite3_set_authorizer(opened, authorize, this);
  sqlite3_progress_handler(opened, kInstructionsBetweenClockReadings, is_late, this);
}

int Database::authorize(void* self, int action, const char* table, const char* /*column*/,
                        const char* /*schema*/, const char* /*view*/) {
  Database& database = *static_cast<Database*>(self);
  if (!database.users_turn_) return SQLITE_OK;
  if (action == SQLITE_READ) database.tables_read_.insert(lower_case(table));
  return contains(std::array{SQLITE_SELECT, SQLITE_READ, SQLITE_FUNCTION, SQLITE_RECURSIVE}, action)
             ? SQLITE_OK
             : SQLITE_DENY;
}

int Database::is_late(void* self) {
  const Database& database = *static_cast<Database*>(self);
  return database.users_turn_ && std::chrono::steady_clock::now() > database.deadline_ ? 1 : 0;
}

void Database::execute(const std::string& sql) {
  if (sqlite3_exec(connection_.get(), sql.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) {
    throw_last_error(connection_.get());
  }
}

void Database::add(Relation relation) {
  execute(create_statement(relation));
  relations_.push_back(std::move(relation));
}

std::string Database::schema() const {
  std::string text;
  for (const Relation& relation : relations_) {
    text +=
        fmt::format("{}-- {}\n{}\n", text.empty() ? "" : "\n", relation.about, create_statement(relation));
  }
  return text;
}

// A half-filled table must end the whole check, or a later rule could pass on what is left out.
void Database::fill_what_was_read() try {
  for (Relation& relation : relations_) {
    if (!relation.fill || !tables_read_.contains(lower_case(relation.name))) continue;
    const std::string name = sql_name(relation.name);
    const std::vector<char> slots(Statement(connection_.get(), "SELECT * FROM " + name).columns().size(),
                                  '?');
    Statement insert(connection_.get(),
                     fmt::format("INSERT INTO {} VALUES ({})", name, fmt::join(slots, ",")));
    execute("BEGIN");
    std::exchange(relation.fill, nullptr)(insert);
    for (const std::string& columns : relation.indices) {
      execute(fmt::format("CREATE INDEX {} ON {} ({})", sql_name(relation.name + " by " + columns), name,
                          columns));
    }
    execute("COMMIT");
  }
} catch (const LimitReached&) {
  throw SqlError("its tables do not fit in memory");
}

std::vector<Column> Database::columns_of(const std::string& sql) {
  deadline_ = std::chrono::steady_clock::time_point::max();
  const Raised turn(users_turn_);
  return Statement(connection_.get(), sql).columns();
}

void Database::select(const std::string& sql, const std::map<std::string, double>& parameters, Seconds limit,
                      const std::function<void(const Statement&)>& each_row) {
  columns_of(sql);  // compiling it tells us what it reads
  fill_what_was_read();

  deadline_ = std::chrono::steady_clock::now() + std::chrono::milliseconds(std::llround(limit * 1000));
  const Raised turn(users_turn_);
  Statement query(connection_.get(), sql);
  query.bind(parameters);
  while (query.next()) each_row(query);
}

}  // namespace railmesh::rules
