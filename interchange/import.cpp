#include "interchange/import.hpp"

#include <fmt/core.h>

#include "formats/scenario_file.hpp"
#include "formats/text.hpp"
#include "interchange/lateness.hpp"
#include "interchange/line/starter_trains.hpp"
#include "interchange/read_survey.hpp"
#include "interchange/timetable/timetable.hpp"
#include "interchange/timetable/trips.hpp"

namespace railmesh {
namespace {

using importers::Extent;

// A short stretch without stops is a station or a yard, whose sidings are the point of it.
Extent extent_for(const ImportOptions& options, const importers::TrackGraph& graph,
                  const importers::Selection& selection) {
  constexpr Metres kLongestYard = 5000;
  if (options.whole) return Extent::everything;
  if (!options.from.empty()) return Extent::line;
  Metres length = 0;
  bool has_stops = false;
  for (const importers::End run : selection.line) {
    length += graph.rail(run).length;
    has_stops |= !graph.rail(run).stops.empty();
  }
  if (!has_stops && length < kLongestYard) return Extent::everything;
  return options.timetable.empty() ? Extent::line : Extent::branches;
}

importers::Layout layout_of(const importers::Survey& survey, const ImportOptions& options,
                            importers::Notes& notes) {
  const importers::TrackGraph graph(survey);
  importers::Selection selection = options.from.empty()
                                       ? select_longest_line(graph, options.whole)
                                       : select_line_between(graph, options.from, options.to);
  const Extent extent = extent_for(options, graph, selection);
  add_side_tracks(graph, extent, selection);
  note_left_out(graph, selection, extent, notes);
  importers::Layout layout = lay_out(graph, selection, notes);
  if (layout.pieces.empty())
    throw InputError({survey.file}, "there is no track between these two places; choose others");
  place_stations(layout, notes);
  return layout;
}

std::string line_name(const importers::Layout& layout, const std::string& otherwise) {
  const importers::Places places = places_of(layout);
  if (places.size() < 2) return otherwise;
  const auto [first, last] =
      std::ranges::minmax(std::views::values(places), {}, &importers::CallingPoint::chainage);
  return fmt::format("{} to {}", first.name, last.name);
}

// With a space for each control character or line break.
std::string plain_text(std::string_view text) {
  std::string plain;
  while (!text.empty()) {
    const auto odd = unprintable_at(text);
    plain += odd ? ' ' : text.front();
    text.remove_prefix(odd ? std::min(odd->bytes, text.size()) : 1);
  }
  return plain;
}

// Names come from the source, and must not be able to end the comment.
std::string as_comments(const std::vector<std::string>& notes) {
  std::string text = "\n# What the import assumed or left out:\n";
  for (const std::string& note : notes) text += "# - " + plain_text(note) + "\n";
  return text;
}

}  // namespace

Imported import_railway(const ImportOptions& options) {
  importers::Survey survey = importers::read_survey(options.file.empty() ? options.timetable : options.file);
  std::optional<importers::Feed> feed;
  std::set<std::string> added_stops;
  if (!options.timetable.empty()) {
    feed = importers::read_feed(options.timetable, options.date, survey.notes);
    added_stops = match_stops(*feed, survey);
  }
  importers::Notes notes = std::move(survey.notes);
  importers::Layout layout = layout_of(survey, options, notes);
  if (feed) {
    drop_other_modes(*feed, survey, layout, notes);
    drop_unserved_stops(added_stops, *feed, layout, notes);
  }
  survey.rails = std::vector<importers::Rail>();  // frees what may be a whole country's track

  Scenario scenario{
      .name = line_name(layout, survey.name.empty() ? options.file.stem().string() : survey.name),
      .credit = feed ? survey.credit + "; " + feed->credit : survey.credit,
      .source = {survey.file}};
  if (feed) {
    build_with_timetable(std::move(layout), *feed, scenario, notes);
    notes.push_back(importers::lateness_note(scenario));
  } else {
    scenario.network = build_network(layout, notes).network;
    importers::add_starter_trains(scenario, notes);
  }
  std::string text = scenario_text(scenario) + as_comments(notes);
  if (text.size() > kMaxTextBytes) {
    throw InputError(
        {survey.file},
        fmt::format("the scenario would pass the limit of {} MB; cut out a line with --from and --to",
                    kMaxTextBytes / kMegabyte));
  }
  // Reading it back proves that every other command can.
  scenario = parse_scenario(text, fmt::format("the scenario made from {}", survey.file));
  return {std::move(scenario), std::move(text), std::move(notes)};
}

}  // namespace railmesh
