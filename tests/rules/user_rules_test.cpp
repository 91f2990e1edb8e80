#include <fmt/core.h>
#include <unistd.h>

#include "formats/yaml.hpp"
#include "tests/rules/support.hpp"

namespace railmesh::rules {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

class user_rules : public testing::Test {
 protected:
  void SetUp() override {
    std::string pattern = testing::TempDir() + "railmesh-rules-XXXXXX";
    folder_ = mkdtemp(pattern.data());
  }
  void TearDown() override { std::filesystem::remove_all(folder_); }

  void give_table(const std::string& file, std::string_view content,
                  std::map<std::string, ColumnType> types = {}) {
    write_file(folder_ / file, content);
    set_.tables = {{"t", folder_ / file, std::move(types)}};
  }

  RuleResult run(std::string_view objects, std::string_view condition, std::string_view message = "") {
    RuleSet set = set_;
    add_rule_text(set, fmt::format("rules:\n  - {{id: mine, for: {}, require: {}, message: {}}}",
                                   yaml::scalar(objects), yaml::scalar(condition), yaml::scalar(message)));
    return check(loop_line(), set).rules.back();
  }

  // The message for each row.
  std::vector<std::string> rows(std::string_view objects, std::string_view message) {
    const RuleResult result = run(objects, "FALSE", message);
    std::vector<std::string> texts;
    texts.reserve(result.findings.size());
    for (const Finding& finding : result.findings) texts.push_back(finding.text);
    return texts;
  }

  RuleSet set_;
  std::filesystem::path folder_;
};

TEST_F(user_rules, a_failure_lists_and_marks_the_offenders) {
  const RuleResult result = run("segments", "length > 1000", "{id} is {length} m");
  EXPECT_EQ(result.outcome, Outcome::failed);
  EXPECT_EQ(result.objects, 4);
  ASSERT_THAT(lines_of(result.findings), ElementsAre("mine: L.1 is 300 m", "mine: L.2 is 300 m"));
  EXPECT_THAT(result.findings[1].segments, ElementsAre(SegmentId{2}));
}

TEST_F(user_rules, without_a_message_the_whole_row_is_shown) {
  EXPECT_THAT(lines_of(run("SELECT id, speed FROM segments;", "speed <= 80").findings),
              ElementsAre("mine: id S1, speed 100 fails: speed <= 80"));
}

TEST_F(user_rules, a_rule_may_begin_with_comments) {
  for (const char* comment : {"-- Lee\n", "--Lee\n", "/* Lee */ ", "/**/ -- select\n"}) {
    for (const char* select : {"", "SELECT id FROM "}) {
      const std::string objects = fmt::format("{}{}segments WHERE station = 'Lee'", comment, select);
      EXPECT_THAT(rows(objects, "{id}"), testing::UnorderedElementsAre("L.1", "L.2")) << objects;
    }
  }
}

TEST_F(user_rules, quantities_compare_equal_to_what_the_file_says) {
  EXPECT_EQ(run("segments WHERE station = 'Lee'", "speed = 60").outcome, Outcome::passed);
  EXPECT_EQ(run("segments WHERE id = 'S2'", "gradient = 7").outcome, Outcome::passed);
}

TEST_F(user_rules, a_rule_over_nothing_is_vacuous) {
  EXPECT_EQ(run("segments WHERE station = 'Nowhere'", "FALSE").outcome, Outcome::vacuous);
}

TEST_F(user_rules, a_condition_that_is_null_fails) {
  EXPECT_EQ(run("segments", "station <> 'Moor'").failures, 2);
}

TEST_F(user_rules, an_aggregate_in_the_condition_is_refused) {
  EXPECT_THROW(run("segments WHERE FALSE", "count(*) = 0"), InputError);
}

TEST_F(user_rules, dates_are_rewritten_so_that_they_compare_as_dates) {
  for (const char* column :
       {"21/03/2019\n01/06/2023", "3/21/2019\n6/1/2023", "21.3.2019\n1.6.2023", "2019/3/21\n2023-06-01",
        "21-Mar-19\n1st June 2023", "\"March 21, 2019\"\n01 JUN 2023"}) {
    give_table("t.csv", fmt::format("seen\n{}\n", column));
    EXPECT_THAT(rows("t", "{seen}"), ElementsAre("2019-03-21", "2023-06-01")) << column;
  }
  give_table("t.csv", "seen\n3/21/2019 9:05 PM\n2019-03-21T09:05:00Z\n");
  EXPECT_THAT(rows("t", "{seen}"), ElementsAre("2019-03-21 21:05", "2019-03-21T09:05:00Z"));
  give_table("t.csv", "clause\n1.2.10\n4.1.12\n");
  EXPECT_THAT(rows("t", "{clause}"), ElementsAre("1.2.10", "4.1.12"));
}

TEST_F(user_rules, dates_with_two_readings_need_their_order_declared) {
  for (const auto& [column, message] :
       {std::pair("01/02/2024\n03/04/2024", R"(:2: "01/02/2024" in column seen can be)"),
        std::pair("21/03/19", R"(:2: "21/03/19" in column seen can be)"),
        std::pair("21/03/2019\n03/21/2019", R"(:3: "03/21/2019" is no date)"),
        std::pair("2019-03-21\nnever", R"(:3: "never" is no date)")}) {
    give_table("t.csv", fmt::format("seen\n{}\n", column));
    EXPECT_THAT([&] { run("t", "TRUE"); }, ThrowsMessage<InputError>(HasSubstr(message)));
  }
  for (const auto& [type, read] :
       {std::pair(ColumnType::dmy, "2024-02-01"), std::pair(ColumnType::mdy, "2024-01-02"),
        std::pair(ColumnType::text, "01/02/24")}) {
    give_table("t.csv", "seen\n01/02/24\n", {{"seen", type}});
    EXPECT_THAT(rows("t", "{seen}"), ElementsAre(read));
  }
}

TEST_F(user_rules, a_rule_can_only_read) {
  const std::string other = (folder_ / "other.db").string();
  for (const std::string& sql : std::vector<std::string>{
           "DELETE FROM segments", "WITH x AS (SELECT 1) DELETE FROM segments RETURNING id",
           "SELECT 1); DROP TABLE segments; SELECT (1", "ATTACH '" + other + "' AS other",
           "PRAGMA query_only = 0", "SELECT * FROM pragma_database_list",
           "SELECT load_extension('" + other + "') AS x"}) {
    EXPECT_THROW(run(sql, "TRUE"), InputError) << sql;
  }
  EXPECT_FALSE(std::filesystem::exists(other));
}

TEST_F(user_rules, an_endless_rule_is_stopped_and_does_not_pass) {
  set_.time_limit = 0.05;
  const RuleResult result =
      run("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n", "i > 0");
  EXPECT_EQ(result.outcome, Outcome::unknown);
  EXPECT_THAT(lines_of(result.findings), ElementsAre(HasSubstr("ran out of time")));
}

TEST_F(user_rules, a_flood_of_offenders_is_counted_and_cut_short) {
  const RuleResult result =
      run("WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n LIMIT 1500) SELECT i FROM n", "i < 0");
  EXPECT_EQ(result.failures, 1500);
  EXPECT_EQ(result.findings.back().text, "and 500 more");
}

TEST_F(user_rules, slips_are_refused_with_the_rules_line) {
  const auto refused = [](const char* cause) {
    return ThrowsMessage<InputError>(testing::AllOf(HasSubstr("rules.yaml:2:"), HasSubstr(cause)));
  };
  EXPECT_THAT([&] { run("segments", "\"lenght\" > 0"); }, refused("no such column: lenght"));
  EXPECT_THAT([&] { run("segments", "length > :least"); }, refused("no such parameter: :least"));
  EXPECT_THAT([&] { run("segments", "TRUE", "{lenght}"); }, refused("did you mean \"length\""));
}

TEST_F(user_rules, a_file_can_tune_and_enforce_built_in_advice) {
  RuleSet set = built_in_rules();
  add_rule_text(set, "{parameters: {least_segment_length: 500}, enforce: [segment-length, deadlock]}");
  EXPECT_EQ(check(loop_line(), set).findings(Severity::error).size(), 2);
  EXPECT_THROW(add_rule_text(set, "parameters: {least_segment_lenght: 5}"), InputError);
  EXPECT_THROW(add_rule_text(set, "parameters: {least_segment: 5}"), InputError);
  EXPECT_THROW(add_rule_text(set, "rules: [{id: clear-table, for: segments, require: 1}]"), InputError);
}

TEST_F(user_rules, every_relation_can_be_read) {
  for (const char* table : {"points", "halts", "crossings", "trains", "stops", "journeys", "route_flank"}) {
    EXPECT_NO_THROW(run(table, "TRUE")) << table;
  }
  EXPECT_THAT(rows("journeys", "{nth} {segment} {heading}"), ElementsAre("1 S1 ab", "2 L.1 ab", "3 S2 ab"));
  EXPECT_THAT(rows("SELECT count(*) AS n FROM points", "{n}"), ElementsAre("2"));
}

TEST_F(user_rules, a_csv_table_gets_types_and_plain_names) {
  give_table("a.csv", "Segment;Axle load (t);Year\r\n1.10;22,5;1874\r\n007;;1900\r\n");
  EXPECT_THAT(
      rows("SELECT *, typeof(axle_load_t) AS a, typeof(year) AS y FROM t", "{segment} {axle_load_t} {a} {y}"),
      ElementsAre("1.10 22.5 real integer", "007 NULL null integer"));
}

TEST_F(user_rules, a_table_can_come_through_a_pipe) {
  constexpr std::string_view kContent = "bridge,span\nNunnery,12\n";
  std::array<int, 2> ends{};
  ASSERT_EQ(pipe(ends.data()), 0);
  ASSERT_EQ(write(ends[1], kContent.data(), kContent.size()), std::ssize(kContent));
  close(ends[1]);
  set_.tables = {{"t", fmt::format("/dev/fd/{}", ends[0])}};
  EXPECT_THAT(rows("t", "{bridge} {span}"), ElementsAre("Nunnery 12"));
  close(ends[0]);
}

TEST_F(user_rules, a_word_among_numbers_is_refused_unless_the_column_is_declared_text) {
  const char* content = "load\n20\nn/a\n22\n";
  give_table("a.csv", content);
  EXPECT_THAT([&] { run("t", "load > 5"); }, ThrowsMessage<InputError>(HasSubstr("a.csv:3: \"n/a\"")));
  give_table("a.csv", content, {{"load", ColumnType::text}});
  EXPECT_THAT(rows("t", "{load}"), ElementsAre("20", "n/a", "22"));
}

TEST_F(user_rules, a_number_that_could_be_read_two_ways_is_refused) {
  for (const char* content : {"name;length\nS1;1,250\n", "name;length\nS1;1.250\nS2;12,5\n"}) {
    give_table("a.csv", content);
    EXPECT_THROW(run("t", "length > 5"), InputError) << content;
  }
}

TEST_F(user_rules, xml_elements_become_rows_and_repeated_children_a_table) {
  give_table("a.xml", R"(<x:Plan xmlns:x="urn:x">
    <Route Id="R1"><Exit>S3</Exit><Length>1200</Length><Track>A</Track><Track>B</Track></Route>
    <Route Id="R2"><Length><![CDATA[80]]></Length><Track>C</Track></Route></x:Plan>)");
  EXPECT_THAT(rows("SELECT *, length + 1 AS more FROM t_route", "{id} {exit} {more}"),
              ElementsAre("R1 S3 1201", "R2 NULL 81"));
  EXPECT_THAT(rows("SELECT r.id, k._text FROM t_route r JOIN t_track k ON k._parent = r._id", "{id}{_text}"),
              ElementsAre("R1A", "R1B", "R2C"));
}

TEST_F(user_rules, one_xml_attribute_never_replaces_another) {
  give_table("a.xml", R"(<bridge xmlns:xsi="urn:x" type="arch" xsi:type="Structure" xsi:span="12"/>)");
  EXPECT_THAT(rows("t_bridge", "{type} {xsi_type} {span}"), ElementsAre("arch Structure 12"));
  give_table("a.xml", R"(<bridge max-speed="40" max_speed="60"/>)");
  EXPECT_THAT(
      [&] { run("t_bridge", "TRUE"); },
      ThrowsMessage<InputError>(HasSubstr("a.xml:1: two attributes here would both be column max_speed")));
}

TEST_F(user_rules, broken_xml_is_refused_with_its_line) {
  give_table("a.xml", "<a>\n<b>\n</a>");
  EXPECT_THAT([&] { run("segments", "TRUE"); }, ThrowsMessage<InputError>(HasSubstr("a.xml:3:")));
}

}  // namespace
}  // namespace railmesh::rules
