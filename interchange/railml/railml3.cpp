// railML 3: net elements and their relations make the graph, and everything else is located on them.

#include <fmt/format.h>

#include <cmath>

#include "formats/text.hpp"
#include "interchange/railml/railml.hpp"
#include "interchange/railml/read_railml.hpp"
#include "interchange/survey/geography.hpp"

namespace railmesh::importers {
namespace {

class Railml3Reader {
 public:
  Railml3Reader(const std::string& text, const std::string& file) : document_(text, file) {}

  Survey read() && {
    survey_.credit = railml_credit(document_.root());
    survey_.readable_names = true;
    for (const pugi::xml_node system : all("geometricPositioningSystem")) {
      if (xml::attribute(system, "crsDefinition").ends_with("4326"))
        degree_systems_.insert(xml::attribute(system, "id"));
    }
    for (const pugi::xml_node system : all("linearPositioningSystem")) {
      if (lower_case(xml::attribute(system, "units")).starts_with('k'))
        kilometre_systems_.insert(xml::attribute(system, "id"));
    }
    for (const pugi::xml_node element : all("netElement")) add_element(element);
    for (const pugi::xml_node track : all("track")) read_track(track);
    for (std::size_t rail = 0; rail < elements_.size(); ++rail)
      complete(survey_.rails[rail], elements_[rail]);
    for (const pugi::xml_node relation : all("netRelation")) add_relation(relation);
    read_ends();
    read_marks();
    read_speeds();
    read_gradients();
    if (measured_ > 0)
      survey_.notes.push_back(fmt::format("Took the length of {} from the positions of their ends.",
                                          counted(measured_, "net element")));
    return std::move(survey_);
  }

 private:
  struct Location {
    std::size_t rail = 0;
    Metres from = 0;
    Metres to = 0;
    bool same_way = true;
  };

  [[nodiscard]] std::vector<pugi::xml_node> all(std::string_view name) const {
    return xml::descendants(document_.root(), name);
  }

  [[nodiscard]] std::optional<std::size_t> find_rail(std::string_view id) const {
    const auto found = rails_.find(id);
    return found == rails_.end() ? std::nullopt : std::optional(found->second);
  }

  // An element that has parts belongs to a coarser level, which describes the same track again.
  void add_element(pugi::xml_node element) {
    const std::string_view id = xml::attribute(element, "id");
    if (const auto parts = xml::descendants(element, "elementPart"); !parts.empty()) {
      for (const pugi::xml_node part : parts) parts_[id].push_back(xml::attribute(part, "ref"));
      return;
    }
    if (!rails_.emplace(id, elements_.size()).second) {
      document_.refuse(element,
                       fmt::format("the id {} is used by two net elements; rename one", in_quotes(id)));
    }
    elements_.push_back(element);
    survey_.rails.push_back(
        {.name = railml_name(element),
         .length = document_.find_number(element, "length", 0, kLongestRail).value_or(0)});
  }

  // What the track's length leaves over is shared among its elements that have none.
  void read_track(pugi::xml_node track) {
    Metres left = document_.find_number(xml::child(track, "length"), "value", 0, kLongestRail).value_or(0);
    std::vector<Rail*> unmeasured;
    for (const pugi::xml_node part : xml::descendants(track, "associatedNetElement")) {
      const auto index = find_rail(xml::attribute(part, "netElementRef"));
      if (!index) continue;
      Rail& rail = survey_.rails[*index];
      rail.name = railml_name(track);
      rail.siding = same_word(xml::attribute(track, "type"), "sidingTrack");
      left -= rail.length;
      if (rail.length == 0) unmeasured.push_back(&rail);
    }
    for (Rail* rail : unmeasured) rail->length = std::max(left, 0.0) / static_cast<double>(unmeasured.size());
  }

  [[nodiscard]] Metres mileage_span(pugi::xml_node element) const {
    const auto marks =
        xml::descendants(xml::child(element, "associatedPositioningSystem"), "linearCoordinate");
    if (marks.size() < 2) return 0;
    const double unit =
        kilometre_systems_.contains(xml::attribute(marks[0], "positioningSystemRef")) ? 1000 : 1;
    return unit * std::abs(document_.number(marks.back(), "measure", -1e9, 1e9) -
                           document_.number(marks[0], "measure", -1e9, 1e9));
  }

  void complete(Rail& rail, pugi::xml_node element) {
    std::vector<Coordinate> degrees;
    std::vector<Offset> drawing;
    for (const pugi::xml_node point : xml::descendants(element, "geometricCoordinate")) {
      const double x = document_.number(point, "x", -1e9, 1e9);
      const double y = document_.number(point, "y", -1e9, 1e9);
      if (degree_systems_.contains(xml::attribute(point, "positioningSystemRef"))) {
        degrees.push_back({y, x});
      } else {
        drawing.push_back({x, y});
      }
    }
    if (rail.length == 0) {
      ++measured_;
      rail.length = mileage_span(element);
      if (rail.length == 0 && degrees.size() >= 2) rail.length = distance(degrees.front(), degrees.back());
      if (rail.length == 0 && drawing.size() >= 2) {
        rail.length =
            std::hypot(drawing.back().east - drawing[0].east, drawing.back().north - drawing[0].north);
      }
      if (rail.length == 0 && xml::attribute(element, "length").empty()) {
        document_.refuse(
            element,
            fmt::format(R"(nothing gives the length of net element {}; add "length" to it)", rail.name));
      }
    }
    set_shape(rail, degrees);
  }

  void add_relation(pugi::xml_node relation) {
    std::vector<End> ends;
    for (const std::string side : {"A", "B"}) {
      const std::string_view id = xml::attribute(xml::child(relation, "element" + side), "ref");
      if (parts_.contains(id)) return;
      const auto rail = find_rail(id);
      if (!rail)
        document_.refuse(relation, fmt::format("this relation names the unknown net element {}; correct it",
                                               in_quotes(id)));
      ends.push_back(document_.number(relation, "positionOn" + side, 0, 1) == 0 ? start_of(*rail)
                                                                                : end_of(*rail));
    }
    const bool passable = !same_word(xml::attribute(relation, "navigability"), "none");
    (passable ? survey_.passages : survey_.same_place).emplace_back(ends[0], ends[1]);
  }

  [[nodiscard]] std::optional<Metres> find_position(pugi::xml_node node, const std::string& suffix,
                                                    Metres length) const {
    if (const auto share = document_.find_number(node, "intrinsicCoord" + suffix, 0, 1))
      return *share * length;
    return document_.find_number(node, "pos" + suffix, -kLongestRail, kLongestRail);
  }

  [[nodiscard]] std::vector<Location> locations_of(pugi::xml_node thing) const {
    std::vector<Location> found;
    for (const std::string_view kind : {"spotLocation", "associatedNetElement"}) {
      for (const pugi::xml_node node : xml::descendants(thing, kind)) {
        const std::string_view id = xml::attribute(node, "netElementRef");
        if (const auto rail = find_rail(id)) {
          const Metres length = survey_.rails[*rail].length;
          const auto spot = find_position(node, "", length);
          found.push_back({*rail, find_position(node, "Begin", length).value_or(spot.value_or(0)),
                           find_position(node, "End", length).value_or(spot.value_or(length)),
                           !same_word(xml::attribute(node, "keepsOrientation"), "false")});
        } else if (const auto parts = parts_.find(id); parts != parts_.end()) {
          for (const std::string_view part : parts->second) {
            if (const auto inner = find_rail(part))
              found.push_back({*inner, 0, survey_.rails[*inner].length});
          }
        }
      }
    }
    return found;
  }

  void read_ends() {
    for (const std::string_view kind : {"switchIS", "bufferStop", "border"}) {
      for (const pugi::xml_node thing : all(kind)) {
        const bool open = contains(words("true", "1"), lower_case(xml::attribute(thing, "isOpenEnd")));
        if (kind == "border" && !open) continue;
        for (const Location& at : locations_of(thing)) {
          const End end = 2 * at.from <= survey_.rails[at.rail].length ? start_of(at.rail) : end_of(at.rail);
          survey_.end_names[end] = railml_name(thing);
          if (open) survey_.open_ends.insert(end);
        }
      }
    }
  }

  void read_marks() {
    for (const auto& [kind, marks] :
         {std::pair("operationalPoint", &Rail::stops), std::pair("levelCrossingIS", &Rail::crossings)}) {
      for (const pugi::xml_node thing : all(kind)) {
        for (const Location& at : locations_of(thing))
          (survey_.rails[at.rail].*marks).push_back({(at.from + at.to) / 2, railml_name(thing)});
      }
    }
  }

  void read_speeds() {
    std::map<std::size_t, std::vector<Range>> ranges;
    for (const pugi::xml_node section : all("speedSection")) {
      const Speed speed = from_kmh(document_.find_number(section, "maxSpeed", 0, 1000).value_or(0));
      if (speed == 0) continue;
      for (const Location& at : locations_of(section)) ranges[at.rail].push_back({at.from, at.to, speed});
    }
    for (const auto& [rail, list] : ranges) survey_.rails[rail].speeds = profile_of(list);
  }

  void read_gradients() {
    std::map<std::size_t, std::vector<Range>> ranges;
    for (const pugi::xml_node curve : all("gradientCurve")) {
      const Gradient rise = from_per_mille(document_.find_number(curve, "gradient", -1000, 1000).value_or(0));
      if (rise == 0) continue;
      for (const Location& at : locations_of(curve)) {
        ranges[at.rail].push_back({at.from, at.to, at.same_way ? rise : -rise});
      }
    }
    for (const auto& [rail, list] : ranges) survey_.rails[rail].gradients = profile_of(list);
  }

  xml::Document document_;
  Survey survey_;
  std::vector<pugi::xml_node> elements_;  // one for each rail
  std::map<std::string_view, std::size_t> rails_;
  std::map<std::string_view, std::vector<std::string_view>> parts_;
  std::set<std::string_view> degree_systems_;
  std::set<std::string_view> kilometre_systems_;
  std::size_t measured_ = 0;
};

}  // namespace

Survey read_railml3(const std::string& text, const std::string& file) {
  return Railml3Reader(text, file).read();
}

}  // namespace railmesh::importers
