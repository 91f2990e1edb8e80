#include "runtime/security/fingerprint.hpp"

#include <fmt/core.h>

#include "runtime/security/identity.hpp"

namespace railmesh::runtime {
namespace {

// Writes values so that different ones never give the same text.
class Canonical {
 public:
  template <typename... Values>
  void add(const Values&... values) {
    (put(values), ...);
  }
  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  void put(double number) { text_ += fmt::format("{:.12g};", number); }
  void put(const std::string& name) { text_ += fmt::format("{}:{}", name.size(), name); }
  template <typename Enum>
    requires std::is_enum_v<Enum>
  void put(Enum value) {
    add(index(value));
  }
  template <typename T>
  void put(const std::optional<T>& value) {
    add(value.has_value());
    if (value) put(*value);
  }
  template <typename T>
  void put(const std::vector<T>& list) {
    add(list.size());
    for (const T& item : list) put(item);
  }

  void put(const Halt& it) { add(it.name, it.at); }
  void put(const Segment& it) {
    add(it.name, it.length, it.speed, it.gradient, it.direction, it.station, it.halts, it.order);
  }
  void put(const Across& it) { add(it.segment, it.at); }
  void put(const Flank& it) { add(it.way, it.point, it.lies); }
  void put(const Box& it) {
    add(it.name, it.kind, it.a, it.b, it.across, it.flanks);
    if (it.clearance > 0) add(it.clearance);  // a line without any keeps the fingerprint that it had in 1.0
  }
  void put(const TrainType& it) {
    add(it.length, it.max_speed, it.acceleration, it.service_brake, it.emergency_brake, it.brake_delay);
  }
  void put(const Platform& it) { add(it.segment, it.halt); }
  void put(const Stop& it) { add(it.platforms, it.portal, it.dwell, it.depart); }
  void put(const Train& it) {
    add(it.name, it.type, it.start.index(), std::visit([](auto id) { return index(id); }, it.start));
    add(it.depart, it.stops, it.repeat);
  }

  std::string text_;
};

}  // namespace

std::string track_fingerprint(const Scenario& scenario) {
  Canonical line;
  line.add(scenario.settings.overlap, scenario.network.segments, scenario.network.boxes, scenario.train_types,
           scenario.trains);
  return sha256_hex(line.text()).substr(0, 16);
}

}  // namespace railmesh::runtime
