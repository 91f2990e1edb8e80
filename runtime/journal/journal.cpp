#include "runtime/journal/journal.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <cstring>

#include "runtime/log.hpp"

namespace railmesh::runtime {
namespace {

namespace fs = std::filesystem;

fs::path beside(fs::path file, std::string_view ending) {
  return file += ending;
}

std::int64_t whole_number(const std::string& text) {
  return std::strtoll(text.c_str(), nullptr, 10);
}

// SQLite checks its own structure, but not the bytes of a value.
std::string checksum(std::string_view owner, std::string_view track, std::int64_t saves,
                     std::string_view state) {
  return sha256_hex(fmt::format("{} {} {} {}", owner, track, saves, state));
}

}  // namespace

Journal::Journal(fs::path file, const Identity& owner, std::string track)
    : file_(std::move(file)),
      owner_(certificate_uri(owner)),
      track_(std::move(track)),
      lock_(beside(file_, ".lock"),
            fmt::format("{}: another daemon uses this journal; stop that one first", file_.string())) {}

void Journal::set_up(std::string_view state) {
  if (fs::exists(file_) || fs::exists(beside(file_, "-wal"))) {
    throw InputError({file_},
                     "there is a journal already, and a line is set up only once; to bring back a blank "
                     "node, use `railmesh ctl commission`");
  }
  create(state);
}

std::optional<std::string> Journal::open(const Check& makes_sense) {
  database_.reset();
  try {
    if (fs::exists(file_) && fs::file_size(file_) > 0) {
      try {
        return load(makes_sense);
      } catch (const Damage& damage) {
        set_aside(damage.what());
      }
    } else if (fs::exists(beside(file_, "-wal"))) {
      set_aside("only its write-ahead log is left");  // which SQLite would delete
    }
  } catch (const fs::filesystem_error& error) {
    throw DiskFailure(error.what());
  }
  create("");
  return std::nullopt;
}

std::optional<std::string> Journal::load(const Check& makes_sense) {
  Database& database = database_.emplace(file_);
  const std::int64_t format = whole_number(database.run("PRAGMA user_version").at(0).at(0));
  if (database.run("PRAGMA quick_check(1)").at(0).at(0) != "ok") throw Damage("SQLite finds it corrupt");
  if (format > kJournalFormat) {
    throw InputError({file_}, fmt::format("the journal has format {}, and this release reads up to {}; use a "
                                          "newer one",
                                          format, kJournalFormat));
  }
  const auto rows = database.run("SELECT owner, track, saves, state, checksum FROM node");
  if (rows.size() != 1) throw Damage("it has no state");
  const auto& [owner, track, state] = std::tie(rows[0][0], rows[0][1], rows[0][3]);
  saves_ = whole_number(rows[0][2]);
  if (rows[0][4] != checksum(owner, track, saves_, state)) throw Damage("its checksum is wrong");
  if (owner != owner_) {
    throw InputError({file_}, fmt::format("the journal belongs to {}, not to {}; correct \"journal\" in the "
                                          "configuration",
                                          owner, owner_));
  }
  if (track != track_) {
    throw InputError({file_},
                     fmt::format("the journal was written for track data {}, and the scenario has {}; "
                                 "put the old scenario back, or stop the whole line and set it up anew",
                                 track, track_));
  }
  // SQLite takes a damaged write-ahead log for a shorter one, and so would forget grants without a word.
  if (saves_ < witnessed()) throw Damage("it has lost its latest entries");
  if (!state.empty() && !makes_sense(state)) throw Damage("its state does not fit this node");
  connect();
  return state.empty() ? std::nullopt : std::optional(state);
}

void Journal::connect() {
  database_->run("PRAGMA journal_mode = WAL");
  database_->run("PRAGMA synchronous = FULL");
  database_->run("PRAGMA wal_autocheckpoint = 128");
  database_->tidy_on_close();
}

void Journal::create(std::string_view state) {
  if (ftruncate(lock_.descriptor(), 0) != 0) throw DiskFailure(std::strerror(errno));
  saves_ = 0;
  Database& database = database_.emplace(file_);
  database.run("BEGIN");
  static_assert(kJournalFormat == 1);
  database.run("PRAGMA user_version = 1");
  database.run("CREATE TABLE node (owner TEXT, track TEXT, saves INTEGER, state BLOB, checksum TEXT)");
  database.run(
      "CREATE TABLE commands (number INTEGER PRIMARY KEY, time REAL, given_by TEXT, command TEXT, "
      "refusal TEXT)");
  database.run("INSERT INTO node (owner, track) VALUES (?, ?)", {owner_, track_});
  write_state(state);
  database.run("COMMIT");
  connect();
}

void Journal::write_state(std::string_view state) {
  ++saves_;
  database_->run("UPDATE node SET saves = ?, state = ?, checksum = ?",
                 {saves_, Database::Blob{state}, checksum(owner_, track_, saves_, state)});
}

void Journal::save(std::string_view state, std::span<const wire::LoggedCommand> commands) {
  database_->run("BEGIN");
  write_state(state);
  for (const wire::LoggedCommand& entry : commands) {
    database_->run("INSERT INTO commands (time, given_by, command, refusal) VALUES (?, ?, ?, ?)",
                   {entry.time, entry.by, entry.command, entry.refusal});
    database_->run("DELETE FROM commands WHERE number <= last_insert_rowid() - ?", {kCommandsKept});
  }
  database_->run("COMMIT");
  witness();
}

wire::CommandLog Journal::commands(std::uint64_t after) {
  wire::CommandLog page;
  for (Database::Row& row : database_->run(
           "SELECT number, time, given_by, command, refusal FROM commands WHERE number > ? LIMIT ?",
           {static_cast<std::int64_t>(after), kCommandsInPage})) {
    page.commands.push_back({static_cast<std::uint64_t>(whole_number(row[0])),
                             std::strtod(row[1].c_str(), nullptr), std::move(row[2]), std::move(row[3]),
                             std::move(row[4])});
  }
  return page;
}

void Journal::set_aside(std::string_view why) {
  database_.reset();
  fs::path aside;
  for (int number = 1; aside.empty() || fs::exists(aside) || fs::exists(beside(aside, "-wal")); ++number) {
    aside = beside(file_, fmt::format(".damaged-{}", number));
  }
  for (const std::string_view ending : {"", "-wal", "-shm"}) {
    if (fs::exists(beside(file_, ending))) fs::rename(beside(file_, ending), beside(aside, ending));
  }
  log(Level::error, "journal_damaged", {{"why", why}, {"kept_as", aside.native()}});
}

// The lock file counts the saves. It is written after each and never synced, so it may lag but cannot lead.
void Journal::witness() {
  const std::string count = fmt::format("{:020}\n", saves_);
  std::ignore = pwrite(lock_.descriptor(), count.data(), count.size(), 0);
}

std::int64_t Journal::witnessed() const {
  std::string count(20, ' ');
  std::ignore = pread(lock_.descriptor(), count.data(), count.size(), 0);
  return whole_number(count);
}

}  // namespace railmesh::runtime
