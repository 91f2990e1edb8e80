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

}  // namespace
}  // namespace railmesh
