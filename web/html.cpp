#include "web/html.hpp"

#include <fmt/format.h>

#include "web/assets.hpp"

namespace railmesh::web {
namespace {

// Even if a name were ever let through as markup, it could fetch nothing and send nothing elsewhere.
constexpr std::string_view kPolicy =
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline' data:; img-src data:; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'";

constexpr std::string_view kIcon =
    "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 16 16'%3E%3Cpath fill='none' "
    "stroke='%233aa876' stroke-width='2.4' d='M0 5h16M3 5l4 7h9'/%3E%3C/svg%3E";

bool holds_figures(const TextTable& content, std::size_t column) {
  return std::ranges::all_of(content.rows, [&](const std::vector<std::string>& row) {
    return column >= row.size() || row[column].find_first_not_of("0123456789.,:+-% ") == std::string::npos;
  });
}

std::string badge(const Frame& frame) {
  if (!frame.verdict) return "";
  const std::string_view name = name_of(*frame.verdict);
  return fmt::format(R"(<span class="verdict {}">{}</span>)", name,
                     escape(frame.verdict_text.empty() ? name : frame.verdict_text));
}

}  // namespace

std::string escape(std::string_view text) {
  std::string html;
  for (const char letter : text) {
    switch (letter) {
      case '&': html += "&amp;"; break;
      case '<': html += "&lt;"; break;
      case '>': html += "&gt;"; break;
      case '"': html += "&quot;"; break;
      case '\'': html += "&#39;"; break;
      case '\0': html += "&#xFFFD;"; break;
      default: html += letter;
    }
  }
  return html;
}

std::string table(const TextTable& content) {
  std::vector<std::string_view> styles;
  for (std::size_t column = 0; column < content.columns.size(); ++column) {
    styles.emplace_back(column > 0 && holds_figures(content, column) ? R"( class="figure")" : "");
  }
  const auto line = [&](const std::vector<std::string>& cells, std::string_view tag) {
    std::string html = "<tr>";
    for (std::size_t column = 0; column < cells.size(); ++column) {
      html += fmt::format("<{0}{1}>{2}</{0}>", tag, column < styles.size() ? styles[column] : "",
                          escape(cells[column]));
    }
    return html + "</tr>\n";
  };
  std::string body;
  for (const auto& row : content.rows) body += line(row, "td");
  return section(
      content.heading,
      fmt::format(R"(<div class="scrolls"><table><thead>{}</thead><tbody>{}</tbody></table></div>)",
                  line(content.columns, "th"), body));
}

std::string tables(std::span<const TextTable> contents) {
  std::string html = R"(<div class="tables">)";
  for (const TextTable& content : contents) html += table(content);
  return html + "</div>\n";
}

std::string section(std::string_view heading, std::string_view body_html) {
  return fmt::format("<section><h2>{}</h2>{}</section>\n", escape(heading), body_html);
}

std::string findings_list(std::span<const Finding> findings) {
  std::string html = R"(<ol class="findings">)";
  for (const Finding& finding : findings) {
    html += fmt::format(R"(<li>{}<b class="rule">{}</b> {}</li>)",
                        finding.time ? fmt::format("<time>{}</time> ", clock_time(*finding.time)) : "",
                        escape(finding.rule), escape(finding.text));
  }
  return html + "</ol>";
}

std::string page(const Frame& frame, std::string_view body_html) {
  return fmt::format(R"(<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<title>{title} · railmesh</title>
<link rel="icon" href="{icon}">
<style>
{page_style}{diagram_style}</style>
</head>
<body>
<header><div><h1>{title}</h1><p>{subtitle}</p></div>{badge}</header>
<main>
{body}</main>
<footer>railmesh {version}{credit}</footer>
</body>
</html>
)",
                     fmt::arg("policy", kPolicy), fmt::arg("title", escape(frame.title)),
                     fmt::arg("icon", kIcon), fmt::arg("page_style", asset("page.css")),
                     fmt::arg("diagram_style", asset("diagram.css")),
                     fmt::arg("subtitle", escape(frame.subtitle)), fmt::arg("badge", badge(frame)),
                     fmt::arg("body", body_html), fmt::arg("version", RAILMESH_VERSION),
                     fmt::arg("credit", frame.credit.empty() ? "" : " · " + escape(frame.credit)));
}

}  // namespace railmesh::web
