#pragma once

// Random simple networks with random trains. They are legal, and as odd as the format allows: segments of a
// metre, trains of 750 m, steep gradients, crossings beside boxes, halts at the ends of segments, flank
// locks, planned orders and a minute of jitter.

#include <fmt/format.h>

#include <functional>
#include <string>
#include <vector>

namespace railmesh::test {

class RandomLine {
 public:
  // `pick(n)` gives a number below n. Zero is always the plainest choice, so a shrunk line is a plain one.
  RandomLine(std::function<int(int)> pick, int trains) : pick_(std::move(pick)), train_count_(trains) {}

  std::string scenario() {
    steepest_ = one_of<int>({0, 10, 20, 40});
    std::string last = terminus("b", segment("both"));
    for (int pieces = pick_(5); pieces > 0; --pieces) last = piece(last);
    terminus("a", last);
    if (rarely(6)) road_over_two_segments();
    std::string text = "railmesh: 1\nuntil: 3000\n" + settings();
    text += "segments:\n" + segments_ + "boxes:\n" + boxes_ + train_types() + "trains:\n";
    for (int number = 0; number < train_count_; ++number) text += train(number);
    return text;
  }

 private:
  struct Laid {
    std::string name;
    int length = 0;
  };

  template <typename T>
  T one_of(const std::vector<T>& choices) {
    return choices[pick_(static_cast<int>(choices.size()))];
  }
  bool rarely(int once_in) { return pick_(once_in) == once_in - 1; }

  // Often at an end, or a metre from one.
  int place_on(int length) { return rarely(3) ? one_of<int>({0, length, 1, length - 1}) : pick_(length + 1); }

  std::string settings() {
    const int overlap = one_of<int>({50, 10, 0});
    const int clearance = one_of<int>({0, 20, 40});
    const int delay = one_of<int>({300, 20, 1});
    const bool slow_radio = rarely(8);
    const int confirmation = slow_radio ? 60 : one_of<int>({60, 60, 20});
    return fmt::format("settings: {{overlap: {}, clearance: {}, operator_delay: {}, confirmation: {}}}\n{}",
                       overlap, clearance, delay, confirmation, slow_radio ? "radio: {jitter: 60}\n" : "");
  }

  std::string train_types() {
    const int length = one_of<int>({120, 250, 500, 750});
    const int delay = one_of<int>({6, 2, 12});
    return fmt::format(
        "train_types:\n"
        "  - {{id: short, length: 30, max_speed: 100, acceleration: 0.9, service_brake: 0.6, "
        "emergency_brake: 1.2, brake_delay: 1}}\n"
        "  - {{id: long, length: {}, max_speed: 70, acceleration: 0.45, service_brake: 0.5, emergency_brake: "
        "0.7, brake_delay: {}}}\n",
        length, delay);
  }

  std::string box(std::string_view fields) {
    std::string name = fmt::format("B{}", ++box_count_);
    boxes_ += fmt::format("  - {{id: {}, {}}}\n", name, fields);
    return name;
  }

  std::string segment(std::string_view direction, const std::string& station = "") {
    std::string name = fmt::format("S{}", laid_.size());
    const int length = one_of<int>({600, 300, 2000, 900, 150, 60, 5000, 250, 20, 1});
    std::string more = station.empty() ? "" : ", station: " + station;
    if (rarely(4)) {
      more += fmt::format(", halts: {{H{}: {}}}", name, place_on(length));
      places_.push_back("H" + name);
    }
    if (train_count_ > 1 && rarely(25))
      more += one_of<std::string>({", order: [Train0, Train1]", ", order: [Train1, Train0]"});
    const int speed = one_of<int>({80, 40, 120, 15});
    const int gradient = steepest_ * one_of<int>({0, 0, 1, -1});
    segments_ += fmt::format("  - {{id: {}, length: {}, speed: {}, gradient: {}, direction: {}{}}}\n", name,
                             length, speed, gradient, direction, more);
    while (rarely(4)) box(fmt::format("kind: crossing, across: {{{}: {}}}", name, place_on(length)));
    laid_.push_back({name, length});
    places_.push_back(station.empty() ? name : station);
    return name;
  }

  void road_over_two_segments() {
    const Laid one = one_of(laid_);
    const Laid other = one_of(laid_);
    if (one.name == other.name) return;
    const int here = place_on(one.length);
    const int there = place_on(other.length);
    box(fmt::format("kind: crossing, across: {{{}: {}, {}: {}}}", one.name, here, other.name, there));
  }

  void end(std::string_view side, const std::string& track) {
    const bool portal = pick_(2) == 1;
    const std::string name = box(fmt::format("kind: {}, {}: {}", portal ? "portal" : "buffer", side, track));
    if (portal) portals_.push_back(name);
  }

  std::string terminus(std::string_view side, std::string trunk) {
    if (rarely(3)) {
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
    const int kind = pick_(6);
    if (kind == 0) {
      box(fmt::format("kind: boundary, a: {}, b: {}", last, next));
    } else if (kind == 1) {
      const std::string siding = segment("both");
      box(fmt::format("kind: point, a: {}, b: [{}, {}]", last, next, siding));
      end("a", siding);
    } else if (kind == 5) {
      crossover(last, next);
    } else {
      const std::string station = "L" + next;
      const std::string one = segment(kind == 2 ? "ab" : "both", station);
      const std::string two = segment(kind == 2 ? "ba" : "both", station);
      box(fmt::format("kind: point, a: {}, b: [{}, {}]", last, one, two));
      box(fmt::format("kind: point, a: [{}, {}], b: {}", one, two, next));
    }
    return next;
  }

  // To a track beside the line. Each of its two points protects the other's flank.
  void crossover(const std::string& last, const std::string& next) {
    const std::string link = segment("both");
    const std::string before = segment("both");
    const std::string after = segment("both");
    const int first = box_count_ + 1;
    box(fmt::format("kind: point, a: {0}, b: [{1}, {2}], flank: {{{1}: {{B{3}: {4}}}}}", last, next, link,
                    first + 1, before));
    box(fmt::format("kind: point, a: [{0}, {1}], b: {2}, flank: {{{1}: {{B{3}: {4}}}}}", link, before, after,
                    first, next));
    end("b", before);
    end("a", after);
  }

  std::string train(int number) {
    const bool enters = !portals_.empty() && pick_(2) == 1;
    const std::string start = enters ? one_of(portals_) : one_of(laid_).name;
    std::vector<std::string> stops;
    for (int count = 1 + pick_(3); count > 0; --count) stops.push_back(one_of(places_));
    const int ending = pick_(6);
    if (ending > 1 && !portals_.empty()) stops.push_back(one_of(portals_));
    const std::string_view type = rarely(4) ? "long" : "short";
    return fmt::format("  - {{id: Train{}, type: {}, start: {}, depart: {}, stops: [{}], repeat: {}}}\n",
                       number, type, start, pick_(4) * 100, fmt::join(stops, ", "), ending == 1);
  }

  std::function<int(int)> pick_;
  int train_count_;
  int steepest_ = 0;  // per mille
  std::string segments_;
  std::string boxes_;
  int box_count_ = 0;
  std::vector<Laid> laid_;
  std::vector<std::string> places_;
  std::vector<std::string> portals_;
};

}  // namespace railmesh::test
