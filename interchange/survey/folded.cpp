#include "interchange/survey/folded.hpp"

#include <cctype>

#include "formats/text.hpp"

namespace railmesh::importers {

std::string folded(std::string_view name) {
  // The plain letters of U+00C0 to U+017F.
  constexpr std::string_view kLatin =
      "aaaaaaaceeeeiiiidnoooooxouuuuyts"
      "aaaaaaaceeeeiiiidnoooooxouuuuyty"
      "aaaaaaccccccccddddeeeeeeeeeegggg"
      "gggghhhhiiiiiiiiiiiijjkkklllllll"
      "lllnnnnnnnnnoooooooorrrrrrssssss"
      "ssttttttuuuuuuuuuuuuwwyyyzzzzzzs";
  static_assert(kLatin.size() == 0x180 - 0xC0);
  std::string plain;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const auto byte = static_cast<unsigned char>(name[i]);
    if (byte >= 0xC3 && byte <= 0xC5 && i + 1 < name.size()) {
      plain += kLatin[(byte - 0xC3) * 64 + (name[++i] & 0x3F)];
    } else if (byte == 0xCC) {
      ++i;  // an accent that follows its letter
    } else if (byte >= 0x80 || std::isalnum(byte) != 0) {
      plain += name[i];
    }
  }
  return plain.empty() ? std::string(name) : lower_case(plain);
}

}  // namespace railmesh::importers
