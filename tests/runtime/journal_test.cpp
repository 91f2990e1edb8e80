#include "runtime/journal/journal.hpp"

#include <fmt/core.h>

#include "formats/files.hpp"
#include "runtime/security/fingerprint.hpp"
#include "switchbox/daemon/logic.hpp"
#include "tcc/daemon/logic.hpp"
#include "tests/runtime/support.hpp"

namespace railmesh::runtime {
namespace {

namespace fs = std::filesystem;

class JournalFile : public InScratchFolder {
 protected:
  Journal journal(const std::string& id = "P1", const std::string& track = "track") {
    return {folder / "journal.db", {Role::box, id}, track};
  }
  std::optional<std::string> reopened() { return journal().open(anything); }

  // The files as a power cut leaves them: the last two saves are only in the write-ahead log.
  void cut_the_power() {
    Journal running(folder / "live/journal.db", {Role::box, "P1"}, "track");
    running.set_up("first");
    running.save("second");
    running.save("third");
    fs::copy(folder / "live", folder);
    fs::remove(folder / "journal.db-shm");
  }

  void spoil_witness(std::size_t place) {
    std::string bytes = read_bytes(folder / "journal.db.lock");
    write_file(folder / "journal.db.lock", bytes.replace(place, 5, "noise"));
  }

  // With one save, as its set-up left it, or with more.
  void write_as_release_1_0(std::int64_t saves, const std::optional<std::string>& witness) {
    fs::remove_all(folder);
    journal().set_up("old");
    const std::string owner = certificate_uri({Role::box, "P1"});
    Database database(folder / "journal.db");
    database.tidy_on_close(true);
    database.run("UPDATE node SET saves = ?, checksum = ?",
                 {saves, sha256_hex(fmt::format("{} track {} old", owner, saves))});
    fs::remove(folder / "journal.db.lock");
    if (witness) write_file(folder / "journal.db.lock", *witness);
  }

  static bool anything(std::string_view /*state*/) { return true; }
};

TEST_F(JournalFile, keeps_the_last_save_through_a_power_cut) {
  cut_the_power();
  EXPECT_EQ(reopened(), "third");
}

TEST_F(JournalFile, that_is_missing_means_a_blank_node_and_is_not_set_up_again) {
  EXPECT_EQ(reopened(), std::nullopt);
  EXPECT_THAT([&] { journal().set_up("seed"); }, refused_with("only once"));
  EXPECT_EQ(reopened(), std::nullopt);
}

TEST_F(JournalFile, serves_one_daemon_of_one_node_of_one_line) {
  journal().set_up("seed");
  EXPECT_THAT([&] { journal("P2").open(anything); }, refused_with("belongs to"));
  EXPECT_THAT([&] { journal("P1", "other").open(anything); }, refused_with("track data"));
  Journal first = journal();
  EXPECT_EQ(first.open(anything), "seed");
  EXPECT_THAT([&] { reopened(); }, refused_with("another daemon"));
}

TEST_F(JournalFile, of_a_newer_format_is_refused_and_left_alone) {
  journal().set_up("seed");
  Database(folder / "journal.db").run("PRAGMA user_version = 2");
  EXPECT_THAT([&] { reopened(); }, refused_with("format 2"));
  EXPECT_FALSE(fs::exists(folder / "journal.db.damaged-1"));
}

TEST_F(JournalFile, with_one_wrong_byte_is_set_aside_as_it_is) {
  for (const std::string_view aside : {"journal.db.damaged-1", "journal.db.damaged-2"}) {
    {
      Journal running = journal();
      running.open(anything);
      running.save("a grant");
    }
    std::string bytes = read_bytes(folder / "journal.db");
    bytes.at(bytes.find("a grant")) = 'b';
    write_file(folder / "journal.db", bytes);
    EXPECT_EQ(reopened(), std::nullopt);
    EXPECT_EQ(read_bytes(folder / aside), bytes);
  }
}

TEST_F(JournalFile, whose_state_makes_no_sense_is_set_aside) {
  journal().set_up("seed");
  EXPECT_EQ(journal().open([](std::string_view) { return false; }), std::nullopt);
  EXPECT_TRUE(fs::exists(folder / "journal.db.damaged-1"));
}

TEST_F(JournalFile, never_falls_back_to_an_older_state) {
  cut_the_power();
  const fs::path log = folder / "journal.db-wal";
  fs::resize_file(log, fs::file_size(log) - 1);
  EXPECT_EQ(reopened(), std::nullopt);
  EXPECT_TRUE(fs::exists(folder / "journal.db.damaged-1-wal"));
}

TEST_F(JournalFile, is_not_trusted_without_its_witness) {
  for (const char* witness : {"", "noise", "-0000000000000000001\n"}) {
    {
      Journal running = journal();
      running.open(anything);
      running.save("a grant");
    }
    write_file(folder / "journal.db.lock", witness);
    EXPECT_EQ(reopened(), std::nullopt) << witness;
  }
}

TEST_F(JournalFile, of_an_earlier_life_is_not_trusted_though_it_has_more_saves) {
  cut_the_power();
  fs::remove_all(folder / "live");
  Journal(folder / "live/journal.db", {Role::box, "P1"}, "track").open(anything);
  fs::copy(folder / "live/journal.db.lock", folder, fs::copy_options::overwrite_existing);
  EXPECT_EQ(reopened(), std::nullopt);
}

// One of the two slots was being written. If it is the other that is spoilt, nobody can tell what it held.
TEST_F(JournalFile, outlasts_a_torn_write_to_its_witness) {
  std::vector<std::optional<std::string>> outcomes;
  cut_the_power();
  fs::remove_all(folder / "live");
  const fs::path kept = folder.string() + "-kept";
  fs::copy(folder, kept);
  for (const std::size_t slot : {0, 4096}) {
    fs::remove_all(folder);
    fs::copy(kept, folder);
    spoil_witness(slot);
    outcomes.push_back(reopened());
  }
  fs::remove_all(kept);
  EXPECT_THAT(outcomes, testing::UnorderedElementsAre("third", std::nullopt));
}

TEST_F(JournalFile, that_is_put_back_under_a_running_daemon_is_found_out) {
  journal().set_up("seed");
  const std::string backup = read_bytes(folder / "journal.db");
  const std::string its_witness = read_bytes(folder / "journal.db.lock");
  Journal running = journal();
  running.open(anything);
  running.save("a grant");
  fs::remove_all(folder);
  fs::create_directory(folder);
  write_file(folder / "journal.db", backup);
  write_file(folder / "journal.db.lock", its_witness);
  EXPECT_THROW(running.save("another"), DiskFailure);
  EXPECT_EQ(running.open(anything), std::nullopt);
}

TEST_F(JournalFile, of_release_1_0_is_trusted_where_its_witness_allows) {
  const auto count = [](int saves) { return fmt::format("{:020}\n", saves); };
  for (const auto& [saves, witness] :
       {std::pair(1, std::string()), {8, count(8)}, {9, count(9)}, {9, count(4)}}) {
    write_as_release_1_0(saves, witness);
    EXPECT_EQ(reopened(), "old") << saves << witness;
    EXPECT_EQ(reopened(), "old") << saves << witness;
  }
  using Text = std::optional<std::string>;
  for (const auto& [saves, witness] : {std::pair(1, Text()), {8, Text()}, {8, ""}, {8, count(9)}}) {
    write_as_release_1_0(saves, witness);
    EXPECT_EQ(reopened(), std::nullopt) << saves;
  }
}

TEST_F(JournalFile, cut_to_nothing_keeps_its_log_aside) {
  cut_the_power();
  fs::resize_file(folder / "journal.db", 0);
  EXPECT_EQ(reopened(), std::nullopt);
  EXPECT_TRUE(fs::exists(folder / "journal.db.damaged-1-wal"));
}

TEST_F(JournalFile, gives_back_commands_as_text_a_page_at_a_time) {
  Journal running = journal();
  running.open(anything);
  const std::string by = "O'Hara'); DROP TABLE node; --";
  running.save("state", std::vector(kCommandsInPage + 1, wire::LoggedCommand{0, 1.5, by, "hold", ""}));
  EXPECT_EQ(running.commands(0).commands.size(), kCommandsInPage);
  const auto rest = running.commands(kCommandsInPage).commands;
  ASSERT_EQ(rest.size(), 1);
  EXPECT_EQ(std::tie(rest[0].by, rest[0].time), std::tuple(by, 1.5));
}

class SampleOfFormat1 : public InScratchFolder {
 protected:
  wire::Status status_from(NodeId node, Logic& logic) {
    const std::string name = one_loop().name_of(node) + ".db";
    for (const char* ending : {"", ".lock"}) fs::copy(kSamples / (name + ending), folder);
    Journal journal(folder / name, identity_of(one_loop(), node), track_fingerprint(one_loop()));
    EXPECT_TRUE(journal.open([&](std::string_view state) { return logic.restore(state); }));
    EXPECT_EQ(journal.commands(0).commands.at(0).by, "Ada");
    return logic.status();
  }

  Plan plan = make_plan(one_loop());
};

TEST_F(SampleOfFormat1, of_a_box_still_opens) {
  const BoxId box{1};
  const auto status = std::get<BoxStatus>(status_from(box, *switchbox::make_logic(one_loop(), plan, box)));
  EXPECT_EQ(describe(one_loop(), box, status.records.at(0).held), "West, S1, lock");
  EXPECT_EQ(status.rules[Track{1}].limit, from_kmh(25));
}

TEST_F(SampleOfFormat1, of_a_train_still_opens) {
  const TrainId train{0};
  const auto status = std::get<TrainStatus>(status_from(train, *tcc::make_logic(one_loop(), plan, train)));
  EXPECT_TRUE(status.held);
  EXPECT_EQ(describe(one_loop(), BoxId{1}, status.links.at(0).wants.claims), "West, S1, lock");
}

}  // namespace
}  // namespace railmesh::runtime
