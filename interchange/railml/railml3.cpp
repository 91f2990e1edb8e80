// railML 3: net elements and their relations make the graph, and everything else is located on them.

#include <fmt/format.h>

#include <cmath>

#include "formats/text.hpp"
#include "interchange/railml/net_elements.hpp"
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
    for (std::size_t rail = 0; rail < elements_.nodes.size(); ++rail)
      complete(survey_.rails[rail], elements_.nodes[rail]);
    for (const pugi::xml_node relation : all("netRelation")) add_relation(relation);
    read_ends();
    read_marks();
    read_speeds();
    for (const std::string_view kind : {"switchIS", "crossing"}) {
      for (const pugi::xml_node point : all(kind)) read_branch_limits(point);
    }
    read_gradients();
    read_states();
    remark_unread(document_.root(), dealt_with_, survey_.remarks);
    if (measured_ > 0)
      survey_.notes.push_back(fmt::format("Took the length of {} from the positions of their ends.",
                                          counted(measured_, "net element")));
    return std::move(survey_);
  }

 private:
  [[nodiscard]] std::vector<pugi::xml_node> all(std::string_view name) const {
    return xml::descendants(document_.root(), name);
  }

  void add_element(pugi::xml_node element) {
    const std::string_view id = xml::attribute(element, "id");
    if (const auto parts = xml::descendants(element, "elementPart"); !parts.empty()) {
      for (const pugi::xml_node part : parts) elements_.parts[id].push_back(xml::attribute(part, "ref"));
      return;
    }
    if (!elements_.rails.emplace(id, elements_.nodes.size()).second) {
      document_.refuse(element,
                       fmt::format("the id {} is used by two net elements; rename one", in_quotes(id)));
    }
    elements_.nodes.push_back(element);
    survey_.rails.push_back(
        {.name = railml_name(element),
         .length = document_.find_number(element, "length", 0, kLongestRail).value_or(0)});
  }

  // What the track's length leaves over is shared among its elements that have none.
  void read_track(pugi::xml_node track) {
    Metres left = document_.find_number(xml::child(track, "length"), "value", 0, kLongestRail).value_or(0);
    std::vector<Rail*> unmeasured;
    for (const pugi::xml_node part : xml::descendants(track, "associatedNetElement")) {
      const auto index = elements_.find_rail(xml::attribute(part, "netElementRef"));
      if (!index) continue;
      Rail& rail = survey_.rails[*index];
      rail.name = railml_name(track);
      rail.siding = same_word(xml::attribute(track, "type"), "sidingTrack");
      if (const std::string usual = lower_case(xml::attribute(track, "mainDirection"));
          usual == "normal" || usual == "reverse") {
        const bool same_way = !same_word(xml::attribute(part, "keepsOrientation"), "false");
        rail.usual_direction = (usual == "normal") == same_way ? Direction::ab : Direction::ba;
      }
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
      if (elements_.parts.contains(id)) return;
      const auto rail = elements_.find_rail(id);
      if (!rail)
        document_.refuse(relation, fmt::format("this relation names the unknown net element {}; correct it",
                                               in_quotes(id)));
      ends.push_back(document_.number(relation, "positionOn" + side, 0, 1) == 0 ? start_of(*rail)
                                                                                : end_of(*rail));
    }
    relations_[xml::attribute(relation, "id")] = {ends[0], ends[1]};
    const bool passable = !same_word(xml::attribute(relation, "navigability"), "none");
    (passable ? survey_.passages : survey_.same_place).emplace_back(ends[0], ends[1]);
  }

  [[nodiscard]] std::vector<Location> locations_of(pugi::xml_node thing) const {
    return locate(thing, elements_, survey_.rails, document_);
  }

  // For a limit, a gradient or a crossing, of which none may be lost or moved without a word.
  std::vector<Location> take(pugi::xml_node thing, bool needs_length) {
    std::vector<Location> found = locations_of(thing);
    std::erase_if(found, [&](const Location& at) { return needs_length && at.from == at.to; });
    if (!found.empty()) dealt_with_.insert(thing);
    if (std::ranges::any_of(found, &Location::guessed)) {
      survey_.remarks.add(fmt::format("Could not tell where on its net element a <{}> lies, and took {}",
                                      thing.name(), needs_length ? "all of it" : "the middle"),
                          railml_name(thing));
    }
    return found;
  }

  void read_ends() {
    for (const std::string_view kind : {"switchIS", "bufferStop", "border"}) {
      for (const pugi::xml_node thing : all(kind)) {
        const bool open = is_true(thing, "isOpenEnd");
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
    const auto add = [&](pugi::xml_node thing, const std::vector<Location>& places,
                         std::vector<Mark> Rail::* marks) {
      for (const Location& at : places)
        (survey_.rails[at.rail].*marks).push_back({(at.from + at.to) / 2, railml_name(thing)});
    };
    for (const pugi::xml_node stop : all("operationalPoint")) add(stop, locations_of(stop), &Rail::stops);
    for (const pugi::xml_node road : all("levelCrossingIS")) add(road, take(road, false), &Rail::crossings);
    for (const pugi::xml_node mark : all("trainDetectionElement")) {
      if (same_word(xml::attribute(mark, "type"), "clearancePoint"))
        add(mark, locations_of(mark), &Rail::fouling_marks);
    }
    for (const pugi::xml_node gauge : all("trackGauge")) {
      const double metres = parse_number(xml::attribute(gauge, "value")).value_or(0);
      for (const Location& at : locations_of(gauge))
        survey_.rails[at.rail].narrow_gauge = is_narrow_gauge(1000 * metres);
    }
  }

  void read_speeds() {
    std::map<std::size_t, std::vector<Range>> ranges;
    for (const pugi::xml_node section : all("speedSection")) {
      if (same_word(xml::attribute(section, "maxSpeed"), "end")) dealt_with_.insert(section);
      if (dealt_with_.contains(section)) continue;
      const Speed speed = from_kmh(document_.find_number(section, "maxSpeed", 0, 1000).value_or(0));
      if (speed == 0) continue;
      if (is_true(section, "isTemporary")) {
        survey_.remarks.add(kTemporaryLimits, limit_text(section, speed));
        dealt_with_.insert(section);
        continue;
      }
      for (const Location& at : take(section, true)) ranges[at.rail].push_back({at.from, at.to, speed});
    }
    for (const auto& [rail, list] : ranges) survey_.rails[rail].speeds = profile_of(list);
  }

  // A branch is a relation. Its limit goes on each of its ends but the toe, which the other branch shares.
  void read_branch_limits(pugi::xml_node point) {
    std::vector<std::pair<pugi::xml_node, std::array<End, 2>>> branches;
    std::map<End, int> uses;
    for (const pugi::xml_node branch : point.children()) {
      const auto relation = relations_.find(xml::attribute(branch, "netRelationRef"));
      if (relation == relations_.end() || relation->first.empty()) continue;
      branches.emplace_back(branch, relation->second);
      for (const End end : relation->second) ++uses[end];
    }
    for (const auto& [branch, ends] : branches) {
      const auto length = document_.find_number(branch, "length", 0, kLongestRail);
      for (const std::string_view name : {"branchingSpeed", "joiningSpeed"}) {
        const Speed speed = from_kmh(document_.find_number(branch, name, 0, 1000).value_or(0));
        if (speed == 0) continue;
        dealt_with_.insert(branch);
        for (const End end : ends) {
          if (uses[end] == std::min(uses[ends[0]], uses[ends[1]]))
            survey_.branch_limits.push_back({end, speed, length > 0.0 ? length : std::nullopt});
        }
      }
    }
  }

  void read_gradients() {
    std::map<std::size_t, std::vector<Range>> ranges;
    for (const pugi::xml_node curve : all("gradientCurve")) {
      const auto gradient = document_.find_number(curve, "gradient", -1000, 1000);
      if (gradient == 0.0) dealt_with_.insert(curve);
      if (gradient.value_or(0) == 0) continue;
      for (const Location& at : take(curve, true))
        ranges[at.rail].push_back({at.from, at.to, from_per_mille(at.same_way ? *gradient : -*gradient)});
    }
    for (const auto& [rail, list] : ranges) survey_.rails[rail].gradients = profile_of(list);
  }

  // Up to railML 3.2 a state refers to its element, and from 3.3 it stands inside it.
  void read_states() {
    std::map<std::string_view, pugi::xml_node> tracks;
    for (const std::string_view kind : {"track", "netElement"}) {
      for (const pugi::xml_node track : all(kind)) tracks[xml::attribute(track, "id")] = track;
    }
    tracks.erase("");
    for (const pugi::xml_node state : all("elementState")) {
      const std::string_view refers_to = xml::attribute(state, "refersToElement");
      const std::string id(refers_to.empty() ? xml::attribute(state.parent(), "id") : refers_to);
      const std::string word = state_out_of_use(state);
      const auto track = tracks.find(id);
      if (word.empty()) continue;
      if (track == tracks.end()) {
        survey_.remarks.add("Did not use the state of things that are not track",
                            fmt::format("{} is {}", id, word));
      } else if (is_for_a_time(state)) {
        survey_.remarks.add(kClosedForATime, railml_name(track->second));
      } else if (const auto rail = elements_.find_rail(id)) {
        survey_.out_of_use[*rail] = word;
      } else {
        for (const Location& at : locations_of(track->second)) survey_.out_of_use[at.rail] = word;
      }
    }
    for (const pugi::xml_node whole : all("infrastructureState")) {
      if (const std::string word = state_out_of_use(whole); !word.empty())
        survey_.notes.push_back(fmt::format("The file says that its infrastructure as a whole is {}.", word));
    }
  }

  xml::Document document_;
  Survey survey_;
  NetElements elements_;
  std::map<std::string_view, std::array<End, 2>> relations_;
  std::set<pugi::xml_node> dealt_with_;
  std::set<std::string_view> degree_systems_;
  std::set<std::string_view> kilometre_systems_;
  std::size_t measured_ = 0;
};

}  // namespace

Survey read_railml3(const std::string& text, const std::string& file) {
  return Railml3Reader(text, file).read();
}

}  // namespace railmesh::importers
