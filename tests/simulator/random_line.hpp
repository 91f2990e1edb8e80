#pragma once

// Random simple networks with random trains: loops, sidings, halts, crossings and awkward lengths.

#include <fmt/format.h>

#include <functional>
#include <string>
#include <vector>

namespace railmesh::test {

class RandomLine {
 public:
  // `pick(n)` gives a number below n. Zero is always the plainest choice, so a shrunk line is a plain one.
  explicit RandomLine(std::function<int(int)> pick) : pick_(std::move(pick)) {}

  std::string scenario() {
    std::string last = terminus("b", segment("both"));
    for (int pieces = pick_(5); pieces > 0; --pieces) last = piece(last);
    terminus("a", last);
    std::string trains;
    for (int train = 0, count = 1 + pick_(4); train < count; ++train) trains += this->train(train);
    return fmt::format(
        "railmesh: 1\nuntil: 3000\nsettings: {{overlap: {}}}\nsegments:\n{}boxes:\n{}train_types:\n"
        "  - {{id: short, length: 30, max_speed: 100, acceleration: 0.9, service_brake: 0.6, "
        "emergency_brake: 1.2, brake_delay: 1}}\n"
        "  - {{id: long, length: {}, max_speed: 70, acceleration: 0.3, service_brake: 0.35, emergency_brake: "
        "0.6, brake_delay: 6}}\n"
        "trains:\n{}",
        one_of<int>({50, 10, 0}), segments_, boxes_, one_of<int>({120, 250, 500}), trains);
  }

 private:
  template <typename T>
  T one_of(const std::vector<T>& choices) {
    return choices[pick_(static_cast<int>(choices.size()))];
  }

  void box(std::string_view fields) { boxes_ += fmt::format("  - {{id: B{}, {}}}\n", ++box_count_, fields); }

  std::string segment(std::string_view direction, const std::string& station = "") {
    std::string name = fmt::format("S{}", names_.size());
    const int length = one_of<int>({600, 300, 2000, 150, 60, 5000, 250, 20});
    std::string more = station.empty() ? "" : ", station: " + station;
    if (pick_(4) == 3) {
      more += fmt::format(", halts: {{H{}: {}}}", name, pick_(length + 1));
      places_.push_back("H" + name);
    }
    const int speed = one_of<int>({80, 40, 120, 15});
    segments_ += fmt::format("  - {{id: {}, length: {}, speed: {}, gradient: {}, direction: {}{}}}\n", name,
                             length, speed, one_of<int>({0, 0, 10, -10, 20, -20}), direction, more);
    while (pick_(4) == 3) box(fmt::format("kind: crossing, across: {{{}: {}}}", name, pick_(length + 1)));
    names_.push_back(name);
    places_.push_back(station.empty() ? name : station);
    return name;
  }

  void end(std::string_view side, const std::string& track) {
    const bool portal = pick_(2) == 1;
    box(fmt::format("kind: {}, {}: {}", portal ? "portal" : "buffer", side, track));
    if (portal) portals_.push_back(fmt::format("B{}", box_count_));
  }

  std::string terminus(std::string_view side, std::string trunk) {
    if (pick_(3) == 2) {
      end(side, trunk);
      return trunk;
    }
    const std::string station = fmt::format("T{}", side);
    const std::string one = segment("both", station);
    const std::string two = segment("both", station);
    end(side, one);
    end(side, two);
    box(fmt::format("kind: point, {}: {}, {}: [{}, {}]", side, trunk, side == "a" ? "b" : "a", one, two));
    return trunk;
  }

  std::string piece(const std::string& last) {
    std::string next = segment("both");
    const int kind = pick_(5);
    if (kind == 0) {
      box(fmt::format("kind: boundary, a: {}, b: {}", last, next));
    } else if (kind == 1) {
      const std::string siding = segment("both");
      box(fmt::format("kind: point, a: {}, b: [{}, {}]", last, next, siding));
      end("a", siding);
    } else {
      const std::string station = "L" + next;
      const std::string one = segment(kind == 2 ? "ab" : "both", station);
      const std::string two = segment(kind == 2 ? "ba" : "both", station);
      box(fmt::format("kind: point, a: {}, b: [{}, {}]", last, one, two));
      box(fmt::format("kind: point, a: [{}, {}], b: {}", one, two, next));
    }
    return next;
  }

  std::string train(int number) {
    const bool enters = !portals_.empty() && pick_(2) == 1;
    const std::string start = one_of(enters ? portals_ : names_);
    std::vector<std::string> stops;
    for (int count = 1 + pick_(3); count > 0; --count) stops.push_back(one_of(places_));
    const int ending = pick_(4);
    if (ending > 1 && !portals_.empty()) stops.push_back(one_of(portals_));
    const std::string_view type = pick_(3) == 2 ? "long" : "short";
    return fmt::format("  - {{id: Train{}, type: {}, start: {}, depart: {}, stops: [{}], repeat: {}}}\n",
                       number, type, start, pick_(4) * 100, fmt::join(stops, ", "), ending == 1);
  }

  std::function<int(int)> pick_;
  std::string segments_;
  std::string boxes_;
  int box_count_ = 0;
  std::vector<std::string> names_;
  std::vector<std::string> places_;
  std::vector<std::string> portals_;
};

}  // namespace railmesh::test
