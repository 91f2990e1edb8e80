#pragma once

// A node's journal: its durable state and the commands that it was given, in one SQLite file that belongs
// to that node and that track data. docs/daemons.md gives the format.

#include <functional>
#include <optional>
#include <span>

#include "proto/envelopes.hpp"
#include "runtime/journal/file_lock.hpp"
#include "runtime/journal/sqlite.hpp"
#include "runtime/security/identity.hpp"

namespace railmesh::runtime {

inline constexpr int kJournalFormat = 1;
inline constexpr std::int64_t kCommandsKept = 100'000;
inline constexpr std::int64_t kCommandsInPage = 200;

class Journal {
 public:
  using Check = std::function<bool(std::string_view state)>;

  // Throws InputError if another process uses it: two copies of one node must never run.
  Journal(std::filesystem::path file, const Identity& owner, std::string track);

  // Writes the first state of a new line. Throws InputError if there is a journal already.
  void set_up(std::string_view state);

  // The saved state, or nothing for a blank node. A journal that is damaged, or whose state fails the
  // check, is set aside. Throws DiskFailure, or InputError for a journal that is not this node's to use.
  std::optional<std::string> open(const Check& makes_sense);

  // All or nothing, and on the disk when it returns. After a DiskFailure, open() again.
  void save(std::string_view state, std::span<const wire::LoggedCommand> commands = {});

  wire::CommandLog commands(std::uint64_t after);

 private:
  std::optional<std::string> load(const Check& makes_sense);
  void connect();
  void create(std::string_view state);
  void write_state(std::string_view state);
  void set_aside(std::string_view why);
  [[nodiscard]] std::int64_t witnessed() const;
  void witness();

  std::filesystem::path file_;
  std::string owner_;
  std::string track_;
  FileLock lock_;
  std::optional<Database> database_;
  std::int64_t saves_ = 0;
};

}  // namespace railmesh::runtime
