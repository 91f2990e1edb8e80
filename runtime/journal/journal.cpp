#include "runtime/journal/journal.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <random>

#include "runtime/log.hpp"

namespace railmesh::runtime {
namespace {

namespace fs = std::filesystem;

constexpr std::array kEndings{".lock", "", "-wal"};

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

// Each journal counts from a number of its own, so that no witness vouches for an earlier journal of the
// node.
std::int64_t first_number() {
  std::random_device dice;
  return std::uniform_int_distribution<std::int64_t>(2, INT64_MAX / 2)(dice);
}

}  // namespace

Journal::Journal(fs::path file, const Identity& owner, std::string track)
    : file_(std::move(file)), owner_(certificate_uri(owner)), track_(std::move(track)) {}

void Journal::take_lock() {
  if (witness_ && inodes().front() == opened_.front()) return;
  witness_.emplace(beside(file_, ".lock"),
                   fmt::format("{}: another daemon uses this journal; stop that one first", file_.string()));
  opened_ = inodes();
}

void Journal::set_up(std::string_view state) {
  take_lock();
  if (fs::exists(file_) || fs::exists(beside(file_, "-wal"))) {
    throw InputError({file_},
                     "there is a journal already, and a line is set up only once; to bring back a blank "
                     "node, use `railmesh ctl commission`");
  }
  create(state);
}

std::optional<std::string> Journal::open(const Check& makes_sense) {
  // Our log must not be poured into a file that has been put back, unless it is the only copy.
  if (database_) database_->tidy_on_close(!inodes().back());
  database_.reset();
  take_lock();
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
  // A process that has used the journal is a better witness than a file, which may have been put back too.
  const auto on_file = witness_->testimony();
  const auto trusted = recorded_ ? Witness::after(*recorded_) : on_file;
  if (!trusted) throw Damage("its witness, the .lock file, is missing or spoilt");
  if (saves_ < trusted->least) throw Damage("it has lost its latest entries");
  if (saves_ > trusted->most) throw Damage("its witness, the .lock file, does not know its latest entries");
  if (!state.empty() && !makes_sense(state)) throw Damage("its state does not fit this node");
  connect();
  // After a failed sync, Linux goes on showing pages that it will never write. Later saves would follow a
  // hole in the log, so all that we have just read is written again, and the log begins anew.
  if (database.run("PRAGMA wal_checkpoint(TRUNCATE)").at(0).at(0) != "0")
    throw DiskFailure("another program is reading it");
  on_file && on_file->has(saves_) ? witness_->record(saves_) : witness_->begin_at(saves_);
  note_opened();
  return state.empty() ? std::nullopt : std::optional(state);
}

void Journal::connect() {
  database_->run("PRAGMA journal_mode = WAL");
  database_->run("PRAGMA synchronous = FULL");
  database_->run("PRAGMA wal_autocheckpoint = 128");
  database_->tidy_on_close(true);
}

void Journal::create(std::string_view state) {
  recorded_ = saves_ = first_number();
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
  witness_->begin_at(saves_);
  note_opened();
}

void Journal::note_opened() {
  database_->run("SELECT 1 FROM node");  // SQLite makes its log only when it next reads
  recorded_ = saves_;
  opened_ = {opened_.front(), inodes()[1], inodes()[2]};
}

void Journal::write_state(std::string_view state) {
  ++saves_;
  database_->run("UPDATE node SET saves = ?, state = ?, checksum = ?",
                 {saves_, Database::Blob{state}, checksum(owner_, track_, saves_, state)});
}

void Journal::save(std::string_view state, std::span<const wire::LoggedCommand> commands) {
  check_in_place();
  database_->run("BEGIN");
  write_state(state);
  for (const wire::LoggedCommand& entry : commands) {
    database_->run("INSERT INTO commands (time, given_by, command, refusal) VALUES (?, ?, ?, ?)",
                   {entry.time, entry.by, entry.command, entry.refusal});
    database_->run("DELETE FROM commands WHERE number <= last_insert_rowid() - ?", {kCommandsKept});
  }
  database_->run("COMMIT");
  witness_->record(saves_);
  recorded_ = saves_;
}

// Writes to a file that has lost its name succeed, and are gone at the next start.
void Journal::check_in_place() const {
  const Inodes now = inodes();
  for (std::size_t i = 0; i < now.size(); ++i) {
    if (now[i] != opened_[i])
      throw DiskFailure(fmt::format("{} was deleted or replaced", beside(file_, kEndings[i]).string()));
  }
  if (const auto trusted = witness_->testimony(); !trusted || !trusted->has(saves_))
    throw DiskFailure(fmt::format("{} was overwritten", beside(file_, ".lock").string()));
}

Journal::Inodes Journal::inodes() const {
  Inodes found;
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (struct stat facts{}; stat(beside(file_, kEndings[i]).c_str(), &facts) == 0) found[i] = facts.st_ino;
  }
  return found;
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

}  // namespace railmesh::runtime
