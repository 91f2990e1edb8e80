// railML 2: switches stand along a track, and <connection> elements refer to one another in pairs.

#include <fmt/format.h>

#include "formats/text.hpp"
#include "interchange/railml/railml.hpp"
#include "interchange/railml/read_railml.hpp"
#include "interchange/survey/geography.hpp"

namespace railmesh::importers {
namespace {

class Railml2Reader {
 public:
  Railml2Reader(const std::string& text, const std::string& file) : document_(text, file) {}

  Survey read() && {
    const pugi::xml_node root = document_.root();
    survey_.credit = railml_credit(root);
    survey_.readable_names = true;
    for (const pugi::xml_node place : xml::descendants(root, "ocp")) {
      const std::string kind =
          lower_case(xml::attribute(xml::child(place, "propOperational"), "operationalType"));
      if (!contains(words("junction", "crossover", "blockpost", "blocksignal"), kind)) {
        stop_names_[xml::attribute(place, "id")] = railml_name(place);
      }
    }
    for (const pugi::xml_node connection : xml::descendants(root, "connection")) {
      if (xml::is(connection.parent(), "trackBegin"))
        at_track_begins_.insert(xml::attribute(connection, "id"));
    }
    for (const pugi::xml_node profile : xml::descendants(root, "speedProfile")) {
      if (is_for_a_time(profile) && !xml::attribute(profile, "id").empty())
        temporary_profiles_.insert(xml::attribute(profile, "id"));
    }
    for (const pugi::xml_node track : xml::descendants(root, "track")) {
      if (!xml::child(track, "trackTopology").empty()) add_track(track);
    }
    join_connections();
    join_macroscopic_nodes();
    remark_unread(root, dealt_with_, survey_.remarks);
    return std::move(survey_);
  }

 private:
  struct Connection {
    std::string_view id;
    std::string_view ref;
    End end = 0;
  };

  [[nodiscard]] Metres position(pugi::xml_node node) const {
    return document_.number(node, "pos", -kLongestRail, kLongestRail) - origin_;
  }

  // A change for trains that run down the track holds from its position downwards.
  [[nodiscard]] Profile read_speeds(pugi::xml_node track, Metres length) {
    std::map<std::pair<bool, std::string_view>, std::map<Metres, Speed>> series;  // by direction and profile
    for (const pugi::xml_node change : xml::descendants(track, "speedChange")) {
      const bool lifted = same_word(xml::attribute(change, "vMax"), "end");
      const Speed speed = lifted ? 0 : from_kmh(document_.find_number(change, "vMax", 0, 1000).value_or(0));
      dealt_with_.insert(change);
      if (temporary_profiles_.contains(xml::attribute(change, "profileRef"))) {
        if (speed > 0) survey_.remarks.add(kTemporaryLimits, limit_text(change, speed));
        continue;
      }
      // Of two changes at one place, the lower limit holds.
      Speed& limit = series[{same_word(xml::attribute(change, "dir"), "down"),
                             xml::attribute(change, "profileRef")}][position(change)];
      if (limit == 0 || (speed > 0 && speed < limit)) limit = speed;
    }
    std::vector<Range> ranges;
    for (const auto& [key, changes] : series) {
      for (auto change = changes.begin(); change != changes.end(); ++change) {
        const Metres below = change == changes.begin() ? 0 : std::prev(change)->first;
        const Metres above = std::next(change) == changes.end() ? length : std::next(change)->first;
        if (change->second > 0) ranges.push_back({change->first, key.first ? below : above, change->second});
      }
    }
    return profile_of(ranges);
  }

  // Other reference systems are drawings or national grids.
  void read_shape(pugi::xml_node track, Rail& rail) const {
    for (const pugi::xml_node point : xml::descendants(track, "geoCoord")) {
      const auto numbers = xml::split(xml::attribute(point, "coord"));
      const pugi::xml_node owner = point.parent();
      const bool on_track = xml::is(owner, "trackBegin") || xml::is(owner, "trackEnd") ||
                            xml::is(owner, "switch") || xml::is(owner, "geoMapping");
      if (!on_track || !xml::attribute(point, "epsgCode").ends_with("4326") || numbers.size() < 2) continue;
      const Coordinate place{parse_number(numbers[0]).value_or(kInfinity),
                             parse_number(numbers[1]).value_or(kInfinity)};
      if (on_earth(place) && !xml::attribute(owner, "pos").empty())
        rail.shape.push_back({position(owner), place});
    }
    if (rail.shape.size() < 2) rail.shape.clear();
  }

  [[nodiscard]] Rail read_rail(pugi::xml_node track, pugi::xml_node end) {
    Rail rail{.name = railml_name(track), .length = position(end)};
    if (rail.length < 0)
      document_.refuse(end, fmt::format(R"(track {} ends before it begins; correct its "pos")", rail.name));
    rail.siding = same_word(xml::attribute(track, "type"), "sidingTrack");
    const std::string_view usual = xml::attribute(track, "mainDir");
    rail.usual_direction = same_word(usual, "up")     ? Direction::ab
                           : same_word(usual, "down") ? Direction::ba
                                                      : Direction::both;
    for (const pugi::xml_node gauge : xml::descendants(track, "gaugeChange"))
      rail.narrow_gauge = is_narrow_gauge(parse_number(xml::attribute(gauge, "value")).value_or(0));
    rail.speeds = read_speeds(track, rail.length);
    for (const pugi::xml_node change : xml::descendants(track, "gradientChange")) {
      dealt_with_.insert(change);
      rail.gradients.push_back(
          {position(change), from_per_mille(document_.number(change, "slope", -1000, 1000))});
    }
    std::ranges::stable_sort(rail.gradients, {}, &Change::at);
    for (const pugi::xml_node crossing : xml::descendants(track, "levelCrossing")) {
      dealt_with_.insert(crossing);
      if (xml::is(crossing.parent(), "signal")) continue;  // it only says what the signal is for
      rail.crossings.push_back({position(crossing), railml_name(crossing)});
    }
    for (const std::string_view kind : {"crossSection", "platformEdge", "macroscopicNode"}) {
      for (const pugi::xml_node stop : xml::descendants(track, kind)) {
        const auto name = stop_names_.find(xml::attribute(stop, "ocpRef"));
        if (name == stop_names_.end()) continue;
        const Metres at = kind != "macroscopicNode" ? position(stop) : stop.parent() == end ? rail.length : 0;
        rail.stops.push_back(
            {at + document_.find_number(stop, "length", 0, kLongestRail).value_or(0) / 2, name->second});
      }
    }
    read_shape(track, rail);
    put_in_order(rail, survey_.remarks);
    return rail;
  }

  struct Closure {
    Metres from = 0;
    Metres to = 0;
    std::string state;
  };

  std::vector<Closure> read_closures(pugi::xml_node track, const Rail& rail) {
    std::vector<Closure> closures;
    for (const pugi::xml_node holder : {track, xml::child(track, "states")}) {
      for (const pugi::xml_node state : xml::children(holder, "state")) {
        const std::string word = state_out_of_use(state);
        if (word.empty()) continue;
        if (is_for_a_time(state)) {
          survey_.remarks.add(kClosedForATime, rail.name);
          continue;
        }
        const auto bound = [&](std::string_view name, Metres otherwise) {
          const pugi::xml_node node = xml::child(state, name);
          return xml::attribute(node, "pos").empty() ? otherwise
                                                     : std::clamp(position(node), 0.0, rail.length);
        };
        const auto [from, to] = std::minmax({bound("from", 0), bound("to", rail.length)});
        closures.push_back({from, to, word});
      }
    }
    return closures;
  }

  void add_track(pugi::xml_node track) {
    const pugi::xml_node topology = xml::child(track, "trackTopology");
    const pugi::xml_node begin = xml::child(topology, "trackBegin");
    const pugi::xml_node end = xml::child(topology, "trackEnd");
    if (begin.empty() || end.empty()) {
      document_.refuse(
          track, fmt::format("track {} needs a <trackBegin> and a <trackEnd>; add them", railml_name(track)));
    }
    origin_ = document_.find_number(begin, "pos", -kLongestRail, kLongestRail).value_or(0);
    const Rail whole = read_rail(track, end);

    std::multimap<Metres, pugi::xml_node> junctions;
    for (const std::string_view kind : {"switch", "crossing"}) {
      for (const pugi::xml_node node : xml::children(xml::child(topology, "connections"), kind)) {
        if (position(node) < -1 || position(node) > whole.length + 1) {
          document_.refuse(node, fmt::format(R"({} {} lies outside track {}; correct its "pos")", kind,
                                             railml_name(node), whole.name));
        }
        junctions.emplace(std::clamp(position(node), 0.0, whole.length), node);
      }
    }
    const std::vector<Closure> closures = read_closures(track, whole);
    for (const Closure& closure : closures) {
      for (const Metres at : {closure.from, closure.to}) {
        if (at > 0 && at < whole.length) junctions.emplace(at, pugi::xml_node());  // with no branch
      }
    }
    std::size_t part = survey_.rails.size();
    Metres from = 0;
    const auto add_part = [&](Metres to) {
      for (const Closure& closure : closures) {
        if (closure.from <= from && to <= closure.to)
          survey_.out_of_use[survey_.rails.size()] = closure.state;
      }
      survey_.rails.push_back(slice(whole, std::exchange(from, to), to));
    };
    for (const auto& [at, node] : junctions) add_part(at);
    add_part(whole.length);
    add_track_end(begin, start_of(part));
    add_track_end(end, end_of(part + junctions.size()));
    for (const auto& [at, node] : junctions) {
      add_junction(node, end_of(part), start_of(part + 1));
      ++part;
    }
  }

  void add_track_end(pugi::xml_node node, End end) {
    if (const pugi::xml_node connection = xml::child(node, "connection")) {
      connections_.push_back({xml::attribute(connection, "id"), xml::attribute(connection, "ref"), end});
    } else if (const pugi::xml_node open = xml::child(node, "openEnd")) {
      survey_.open_ends.insert(end);
      survey_.end_names[end] = railml_name(open);
    } else if (const pugi::xml_node buffer = xml::child(node, "bufferStop")) {
      survey_.end_names[end] = railml_name(buffer);
    } else if (const pugi::xml_node place = xml::child(node, "macroscopicNode")) {
      macroscopic_[xml::attribute(place, "ocpRef")].push_back(end);
    }
  }

  [[nodiscard]] bool leaves_upwards(pugi::xml_node connection) const {
    const std::string_view orientation = xml::attribute(connection, "orientation");
    if (same_word(orientation, "outgoing") || same_word(orientation, "incoming"))
      return same_word(orientation, "outgoing");
    return at_track_begins_.contains(xml::attribute(connection, "ref"));
  }

  // Each branch gets a rail of no length, so that two switches can be connected with no track between.
  void add_junction(pugi::xml_node node, End below, End above) {
    const bool is_crossing = xml::is(node, "crossing");
    const bool has_curves =
        !is_crossing || lower_case(xml::attribute(node, "type")).find("switch") != std::string::npos;
    const std::vector<pugi::xml_node> branches = xml::children(node, "connection");
    if (branches.size() > kMaxLegs)
      document_.refuse(node, fmt::format("this has more than the limit of {} connections", kMaxLegs));
    survey_.passages.emplace_back(below, above);
    survey_.end_names[below] = railml_name(node);
    for (const std::string_view name : {"clearance", "nor:clearance"}) {
      if (const auto clearance = document_.find_number(node, name, 0, 1000); clearance > 0.0)
        survey_.clearances[below] = *clearance;
    }
    const std::size_t first = survey_.rails.size();
    for (const pugi::xml_node connection : branches) {
      const std::size_t stub = survey_.rails.size();
      survey_.rails.push_back({.name = railml_name(node)});
      connections_.push_back(
          {xml::attribute(connection, "id"), xml::attribute(connection, "ref"), end_of(stub)});
      if (const auto limit = document_.find_number(connection, "maxSpeed", 0, 1000); limit > 0.0) {
        survey_.branch_limits.push_back({start_of(stub), from_kmh(*limit)});
        dealt_with_.insert(connection);
      }
      (has_curves ? survey_.passages : survey_.same_place)
          .emplace_back(leaves_upwards(connection) ? below : above, start_of(stub));
    }
    if (is_crossing && branches.size() == 2)
      survey_.passages.emplace_back(start_of(first), start_of(first + 1));
  }

  // An id may be used twice, so a connection that refers back is preferred.
  void join_connections() {
    std::map<std::pair<std::string_view, std::string_view>, End> by_id_and_ref;
    for (const Connection& connection : connections_)
      by_id_and_ref[{connection.id, connection.ref}] = connection.end;
    for (const Connection& connection : connections_) {
      auto other = by_id_and_ref.find({connection.ref, connection.id});
      if (other == by_id_and_ref.end()) other = by_id_and_ref.lower_bound({connection.ref, ""});
      if (other != by_id_and_ref.end() && other->first.first == connection.ref &&
          other->second != connection.end) {
        survey_.passages.emplace_back(connection.end, other->second);
      } else {
        survey_.notes.push_back(fmt::format("Connection {} refers to {}, which is not in the file.",
                                            connection.id, in_quotes(connection.ref)));
      }
    }
  }

  void join_macroscopic_nodes() {
    for (const auto& [place, ends] : macroscopic_) {
      if (ends.size() > kMaxLegs) continue;
      for (const End one : ends) {
        for (const End other : ends) {
          if (one < other && (ends.size() == 2 || is_start(one) != is_start(other)))
            survey_.passages.emplace_back(one, other);
        }
      }
    }
  }

  xml::Document document_;
  Survey survey_;
  Metres origin_ = 0;  // the position at which the current track begins
  std::map<std::string_view, std::string> stop_names_;
  std::set<std::string_view> at_track_begins_;
  std::set<std::string_view> temporary_profiles_;
  std::set<pugi::xml_node> dealt_with_;
  std::vector<Connection> connections_;
  std::map<std::string_view, std::vector<End>> macroscopic_;
};

}  // namespace

Survey read_railml2(const std::string& text, const std::string& file) {
  return Railml2Reader(text, file).read();
}

}  // namespace railmesh::importers
