#include "web/report/room_page.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <boost/beast/core/detail/base64.hpp>
#include <nlohmann/json.hpp>

#include "web/assets.hpp"
#include "web/diagram/diagram.hpp"
#include "web/report/line_json.hpp"

namespace railmesh::web {
namespace {

// The page shows the one that best fits the screen.
constexpr std::array kDiagramWidths{360, 680, 1040, 1480};

std::string base64(std::string_view bytes) {
  namespace coding = boost::beast::detail::base64;
  std::string text(coding::encoded_size(bytes.size()), '\0');
  coding::encode(text.data(), bytes.data(), bytes.size());
  return text;
}

std::string deflated(std::string_view bytes) {
  constexpr int kQuickLevel = 4;
  uLongf size = compressBound(bytes.size());
  std::string packed(size, '\0');
  const int result = compress2(reinterpret_cast<Bytef*>(packed.data()), &size,
                               reinterpret_cast<const Bytef*>(bytes.data()), bytes.size(), kQuickLevel);
  require(result == Z_OK, "there is room to compress into");
  packed.resize(size);
  return packed;
}

// Packed, so that no name can end the element.
std::string data_element(std::string_view id, std::string_view text) {
  return fmt::format("<script type=\"text/plain\" id=\"{}\">{}</script>\n", id, base64(deflated(text)));
}

// The scripts stay the modules that they were written as, yet live in the one file.
std::string scripts() {
  nlohmann::json imports;
  for (const Asset& file : assets()) {
    if (!file.name.ends_with(".js")) continue;
    imports[fmt::format("#{}", file.name)] =
        "data:text/javascript;charset=utf-8;base64," +
        base64(fmt::format("{}//# sourceURL={}", file.content, file.name));
  }
  return fmt::format(
      R"(<script type="importmap">{}</script><script type="module">import "#main.js";</script>)",
      nlohmann::json{{"imports", imports}}.dump());
}

}  // namespace

std::string room_html(const Scenario& scenario, PageKind page_kind, std::string_view recording) {
  std::string html = fmt::format("<style>{}</style>\n{}", asset("room.css"), asset("room.html"));
  for (const int width : kDiagramWidths) {
    html +=
        fmt::format("<template data-width=\"{}\">{}</template>\n", width, diagram_svg(scenario, {}, width));
  }
  html += data_element("line", line_json(scenario, page_kind));
  if (!recording.empty()) html += data_element("recording", recording);
  return html + scripts();
}

}  // namespace railmesh::web
