#include "formats/csv.hpp"

#include "tests/formats/support.hpp"

namespace railmesh {
namespace {

using testing::HasSubstr;

TEST(Csv, a_spreadsheet_s_habits_make_no_difference) {
  CsvReader table("My stops\n\nID; Name\n1;\"Lee; \"\"old\"\"\nhalt\"\n;\n2\n3;a;b\n", "t.csv");
  const std::size_t name = table.column("name");
  ASSERT_TRUE(table.next());
  EXPECT_EQ(table[name], "Lee; \"old\"\nhalt");
  ASSERT_TRUE(table.next());
  EXPECT_EQ(table[table.column("id")], "2");
  EXPECT_EQ(table[name], "");
  EXPECT_THAT(refusal_of([&] { table.next(); }), HasSubstr("t.csv:8: this row has 3 cells"));
}

TEST(Csv, rows_above_the_headings_are_named_as_a_cause) {
  CsvReader table("Exported,2024-05-31\nid,name,length\n1,Lee,300\n", "t.csv");
  EXPECT_EQ(refusal_of([&] { std::ignore = table.column("id"); }),
            R"(t.csv:1: this row names no column "id"; add it, or remove any rows above the headings)");
  EXPECT_THAT(refusal_of([&] { table.next(); }),
              testing::AllOf(HasSubstr("t.csv:2: this row has 3 cells but the headings in line 1 have 2"),
                             HasSubstr("remove any rows above the headings")));
}

}  // namespace
}  // namespace railmesh
