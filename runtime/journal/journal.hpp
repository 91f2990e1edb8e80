#pragma once

// A node's journal: its durable state and the commands that it was given, in one SQLite file that belongs
// to that node and that track data. docs/daemons.md gives the format.

#include <sys/types.h>

#include <array>
#include <functional>
#include <optional>
#include <span>

#include "proto/envelopes.hpp"
#include "runtime/journal/sqlite.hpp"
#include "runtime/journal/witness.hpp"
#include "runtime/security/identity.hpp"

namespace railmesh::runtime {

inline constexpr int kJournalFormat = 1;
inline constexpr std::int64_t kCommandsKept = 100'000;
inline constexpr std::int64_t kCommandsInPage = 200;

class Journal {
 public:
  using Check = std::function<bool(std::string_view state)>;

  // Touches nothing. set_up() and open() throw InputError if another process uses the journal: two copies of
  // one node must never run.
  Journal(std::filesystem::path file, const Identity& owner, std::string track);

  // Writes the first state of a new line. Throws InputError if there is a journal already.
  void set_up(std::string_view state);

  // The saved state, or nothing for a blank node. A journal is set aside if it is damaged, if its witness
  // does not vouch for it, or if its state fails the check. Throws DiskFailure, or InputError for a journal
  // that is not this node's to use.
  std::optional<std::string> open(const Check& makes_sense);

  // All or nothing, and on the disk when it returns. After a DiskFailure, open() again.
  void save(std::string_view state, std::span<const wire::LoggedCommand> commands = {});

  // Throws DiskFailure if one of its files has been deleted, replaced or put back since open().
  void check_in_place() const;

  wire::CommandLog commands(std::uint64_t after);

 private:
  using Inodes = std::array<std::optional<ino_t>, 3>;

  void take_lock();
  std::optional<std::string> load(const Check& makes_sense);
  void connect();
  void create(std::string_view state);
  void write_state(std::string_view state);
  void set_aside(std::string_view why);
  void note_opened();
  [[nodiscard]] Inodes inodes() const;

  std::filesystem::path file_;
  std::string owner_;
  std::string track_;
  std::optional<Witness> witness_;
  std::optional<Database> database_;
  Inodes opened_;
  std::int64_t saves_ = 0;                // the number of the latest save
  std::optional<std::int64_t> recorded_;  // and of the latest that this process has seen through
};

}  // namespace railmesh::runtime
