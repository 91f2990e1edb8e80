#include "formats/files.hpp"

#include "tests/formats/support.hpp"

namespace railmesh {
namespace {

using testing::HasSubstr;

TEST_F(InFolder, a_write_replaces_the_file_and_leaves_no_draft) {
  put("out", "old and longer");
  EXPECT_EQ(read_text(put("out", "new")), "new");
  EXPECT_THAT(refusal_of([&] { put("missing/out", "x"); }), HasSubstr("cannot write"));
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder), {}), 1);
}

}  // namespace
}  // namespace railmesh
