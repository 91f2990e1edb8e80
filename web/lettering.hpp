#pragma once

// The size of text in a picture, which has to be known without the reader's fonts.

#include <string>
#include <string_view>
#include <vector>

namespace railmesh::web {

using Pixels = double;

struct Font {
  Pixels size = 0;
  Pixels advance = 0;  // no common font's letters are wider than this on average
};

// These match page/diagram.css.
inline constexpr Font kNameFont{10, 6.1};
inline constexpr Font kHaltFont{11, 6.8};
inline constexpr Font kStationFont{13, 8.8};
inline constexpr Font kChartFont{11, 6.7};

// Each code point of UTF-8 text.
std::vector<std::string_view> letters_of(std::string_view text);

// East Asian letters and emoji, which are about twice as wide as others.
bool is_square(std::string_view letter);

Pixels text_width(std::string_view text, Font font);

// At most this many letters, the last an ellipsis if any were left out.
std::string shortened(std::string_view text, std::size_t letters = 22);

// Lines no wider than `width`, broken at spaces where there are any.
std::vector<std::string> wrapped(std::string_view text, Font font, Pixels width);

}  // namespace railmesh::web
