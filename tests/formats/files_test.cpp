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

TEST(DecodeText, western_text_is_taken_for_windows_1252) {
  EXPECT_EQ(decode_text("\xC5m\xE5l, \xDE\xF3r\xF0ur, \xAB\xA0\xC9t\xE9s\xA0\xBB \x97\x97\x97\x97", "f"),
            "Åmål, Þórður, «\u00A0Étés\u00A0» ————");
  EXPECT_EQ(decode_text("東京 and L\xE9z", "f"), "東京 and Léz");
}

TEST(DecodeText, another_script_s_code_page_is_refused_with_its_line) {
  for (const std::string name : {"\xB1\xB1\xBE\xA9",     // 北京 in GBK
                                 "\xBC\xAD\xBF\xEF",     // 서울 in EUC-KR
                                 "\x93\x8C\x8B\x9E",     // 東京 in Shift JIS
                                 "\x90\x56\x8F\x68",     // 新宿 in Shift JIS
                                 "\xCA\xE8\xBF\xE2"}) {  // Київ in Windows-1251
    EXPECT_THAT(refusal_of([&] { decode_text("id,name\r\n1," + name, "f.csv"); }),
                HasSubstr("f.csv:2: this line is neither UTF-8 nor Windows-1252"));
  }
}

TEST(DecodeText, a_comment_may_be_in_any_code_page) {
  EXPECT_EQ(decode_text("a: 1 # \xCA\xE8\xBF\xE2\nb: \xE9", "f"), "a: 1 # Êè¿â\nb: é");
}

TEST(DecodeText, xml_is_read_in_the_encoding_that_it_declares) {
  const auto name_in = [](const std::string& encoding, const std::string& name) {
    const std::string declaration = "<?xml version='1.0' encoding='" + encoding + "'?>";
    return decode_text(declaration + name, "f.xml").substr(declaration.size());
  };
  EXPECT_EQ(name_in("EUC-KR", "\xBC\xAD\xBF\xEF"), "서울");
  EXPECT_EQ(name_in("ISO-8859-2", "\xA3\xF3\x64\xBC"), "Łódź");
  for (const std::string stale : {"UTF-8", "UTF-16", "ISO-8859-2x"})
    EXPECT_EQ(name_in(stale, "L\xE9z"), "Léz");
  EXPECT_EQ(name_in("EUC-KR", "서울"), "서울");
}

TEST(DecodeText, a_code_beyond_unicode_is_not_passed_on_as_utf_8) {
  EXPECT_EQ(decode_text("\xF6\xB0\xB0\xB0 \xED\xA0\x80 \xC0\xA9", "f"), "ö°°° í\u00A0€ À©");
}

}  // namespace
}  // namespace railmesh
