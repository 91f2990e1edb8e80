#include "formats/railtoolkit.hpp"

#include <cmath>
#include <map>

#include "formats/scenario_parts.hpp"

namespace railmesh {
namespace {

constexpr Acceleration kPassengerBraking = 0.375;
constexpr Acceleration kFreightBraking = 0.225;
constexpr double kHeadWindKmh = 15;
constexpr double kAdhesion = 0.2;  // for an engine that gives no table of effort

enum class VehicleKind : std::uint8_t { freight, passenger, traction_unit, multiple_unit };
constexpr auto names(VehicleKind /*unused*/) {
  return words("freight", "passenger", "traction unit", "multiple unit");
}

struct Vehicle {
  VehicleKind kind = VehicleKind::freight;
  Metres length = 0;
  Speed speed_limit = kInfinity;
  double empty = 0;  // tonnes
  double loaded = 0;
  double driven = 0;
  double rotating_factor = 1;
  double base = 0;  // resistances, per mille of the weight
  double rolling = 0;
  double air = 0;
  std::optional<Acceleration> braking;
  std::vector<Traction::Effort> effort;

  [[nodiscard]] bool powered() const {
    return kind == VehicleKind::traction_unit || kind == VehicleKind::multiple_unit;
  }
};

Vehicle read_vehicle(const yaml::Node& node) {
  const auto optional = [&](std::string_view key, double least, double most, double otherwise) {
    const auto value = node.find(key);
    return value ? value->number(least, most) : otherwise;
  };
  Vehicle vehicle{.kind = node.at("vehicle_type").word<VehicleKind>(),
                  .length = read_length(node.at("length")),
                  .empty = node.at("mass").number(0.001, 1e5)};
  vehicle.loaded = vehicle.empty + optional("load_limit", 0, 1e5, 0);
  vehicle.driven = optional("mass_traction", 0, vehicle.empty, vehicle.empty);
  vehicle.rotating_factor = optional("rotation_mass", 1, 10, vehicle.powered() ? 1.09 : 1.06);
  vehicle.base = optional("base_resistance", 0, 1000, 0);
  vehicle.rolling = optional("rolling_resistance", 0, 1000, 0);
  vehicle.air = optional("air_resistance", 0, 1000, 0);
  if (const auto limit = node.find("speed_limit")) vehicle.speed_limit = read_speed(*limit);
  if (const auto braking = node.find("a_braking")) {
    vehicle.braking = std::abs(braking->number(-kMostAcceleration, kMostAcceleration));
    if (*vehicle.braking < kLeastAcceleration) braking->expected("a deceleration such as -0.4");
  }
  if (const auto effort = node.find("tractive_effort")) {
    vehicle.effort = read_effort(*effort);
  } else if (vehicle.powered()) {
    vehicle.effort = {{0, kAdhesion * vehicle.driven * 1000 * kGravity}};
  }
  return vehicle;
}

// The format's formulas take km/h and tonnes; ours is a polynomial in m/s.
void add_resistance(const Vehicle& vehicle, std::array<double, 3>& terms) {
  constexpr double kHundredsOfKmh = to_kmh(1) / 100;  // for each m/s
  const double weight = kGravity * (vehicle.powered() ? vehicle.empty : vehicle.loaded);
  if (vehicle.powered()) {
    terms[0] +=
        kGravity * (vehicle.base * vehicle.driven + vehicle.rolling * (vehicle.empty - vehicle.driven));
  } else {
    terms[0] += weight * vehicle.base;
  }
  if (vehicle.kind == VehicleKind::passenger) terms[1] += weight * vehicle.rolling * kHundredsOfKmh;
  const double wind = vehicle.kind == VehicleKind::freight ? 0 : kHeadWindKmh / 100;
  terms[0] += weight * vehicle.air * wind * wind;
  terms[1] += weight * vehicle.air * 2 * wind * kHundredsOfKmh;
  terms[2] += weight * vehicle.air * kHundredsOfKmh * kHundredsOfKmh;
}

double effort_at(const std::vector<Traction::Effort>& table, Speed speed) {
  if (table.empty()) return 0;
  const auto above = std::ranges::upper_bound(table, speed, {}, &Traction::Effort::speed);
  if (above == table.begin()) return above->newtons;
  const auto below = above - 1;
  if (above == table.end()) return below->newtons;
  return std::lerp(below->newtons, above->newtons, (speed - below->speed) / (above->speed - below->speed));
}

Traction traction_of(const std::vector<const Vehicle*>& formation) {
  Traction traction;
  std::map<Speed, double> effort;
  double empty = 0;
  double inertia = 0;
  for (const Vehicle* vehicle : formation) {
    traction.mass += vehicle->loaded * 1000;
    empty += vehicle->empty;
    inertia += vehicle->empty * vehicle->rotating_factor;
    add_resistance(*vehicle, traction.resistance);
    for (const Traction::Effort& row : vehicle->effort) effort[row.speed] = 0;
  }
  traction.rotating_factor = inertia / empty;
  for (auto& [speed, newtons] : effort) {
    for (const Vehicle* vehicle : formation) newtons += effort_at(vehicle->effort, speed);
    traction.effort.push_back({speed, newtons});
  }
  return traction;
}

Acceleration braking_of(const std::vector<const Vehicle*>& formation) {
  Acceleration weakest = kInfinity;
  bool carries_people = false;
  for (const Vehicle* vehicle : formation) {
    weakest = std::min(weakest, vehicle->braking.value_or(kInfinity));
    carries_people |= vehicle->kind == VehicleKind::passenger || vehicle->kind == VehicleKind::multiple_unit;
  }
  if (weakest < kInfinity) return weakest;
  return carries_people ? kPassengerBraking : kFreightBraking;
}

yaml::Node first_of(const yaml::Node& root, std::string_view key, std::string_view schema) {
  if (!root.is_map() || root.list(key).empty()) {
    root.refuse(fmt::format(R"(there is nothing under "{}"; give a railtoolkit {} file here)", key, schema));
  }
  return root.list(key).front();
}

struct Stretch {
  Metres start = 0;
  Speed speed = 0;
  Gradient gradient = 0;
};

// A row is [position, speed, resistance], or a map of those that gives only what changes.
Stretch read_stretch(const yaml::Node& row, Stretch before) {
  if (row.is_map()) {
    before.start = row.at("position").number(-kLongestLength, kLongestLength);
    if (row.find("speed") || before.speed == 0) before.speed = read_speed(row.at("speed"));
    if (const auto resistance = row.find("resistance")) before.gradient = read_gradient(*resistance);
    return before;
  }
  const std::vector<yaml::Node> cells = row.items();
  if (cells.size() != 3) row.refuse("this row needs three numbers; write [metres, km/h, per mille]");
  return {cells[0].number(-kLongestLength, kLongestLength), read_speed(cells[1]), read_gradient(cells[2])};
}

}  // namespace

std::vector<Traction::Effort> read_effort(const yaml::Node& table) {
  std::vector<Traction::Effort> effort;
  for (const yaml::Node& row : table.items()) {
    const std::vector<yaml::Node> cells = row.items();
    if (cells.size() != 2) row.refuse("this row needs two numbers; write [km/h, newtons]");
    const Speed speed = parse_number(cells[0].text()) == 0.0 ? 0 : read_speed(cells[0]);
    if (!effort.empty() && speed <= effort.back().speed)
      row.refuse("the speeds must rise from row to row; sort them");
    effort.push_back({speed, cells[1].number(0, 1e9)});
  }
  if (effort.empty()) table.refuse("the table of effort is empty; add rows of [km/h, newtons]");
  return effort;
}

TrainType read_rolling_stock(const std::filesystem::path& file) {
  constexpr std::size_t kMaxVehicles = 1000;
  const yaml::Document document = yaml::read(file);
  const yaml::Node train = first_of(document.root(), "trains", "rolling-stock");
  NameIndex<std::size_t> ids("vehicle", "vehicles");
  std::vector<Vehicle> vehicles;
  for (const yaml::Node& node : document.root().list("vehicles")) {
    ids.add(node.at("id"));
    vehicles.push_back(read_vehicle(node));
  }
  std::vector<const Vehicle*> formation;
  for (const std::size_t id : ids.all(train.at("formation").items())) formation.push_back(&vehicles[id]);
  if (formation.size() > kMaxVehicles)
    train.refuse(fmt::format("the train has more than the limit of {} vehicles", kMaxVehicles));
  if (std::ranges::none_of(formation, &Vehicle::powered)) {
    train.refuse(R"(the train has no engine; add a "traction unit" or a "multiple unit" to its "formation")");
  }

  TrainType type{.name = train.at(train.find("name") ? "name" : "id").string(),
                 .max_speed = from_kmh(kHighestKmh),
                 .service_brake = braking_of(formation),
                 .emergency_brake = braking_of(formation),
                 .traction = traction_of(formation),
                 .source = train.source()};
  for (const Vehicle* vehicle : formation) {
    type.length += vehicle->length;
    type.max_speed = std::min(type.max_speed, vehicle->speed_limit);
  }
  const double most = std::ranges::max(type.traction->effort, {}, &Traction::Effort::newtons).newtons;
  type.acceleration = most / (type.traction->mass * type.traction->rotating_factor);
  return type;
}

std::vector<Segment> read_running_path(const std::filesystem::path& file) {
  const yaml::Document document = yaml::read(file);
  const yaml::Node rows = first_of(document.root(), "paths", "running-path").at("characteristic_sections");
  std::vector<Segment> segments;
  std::optional<Stretch> before;
  for (const yaml::Node& row : rows.items()) {
    const Stretch next = read_stretch(row, before.value_or(Stretch{}));
    if (before) {
      if (next.start <= before->start) row.refuse("the positions must rise from row to row; sort them");
      segments.push_back({.name = fmt::format("{} m to {} m", before->start, next.start),
                          .length = next.start - before->start,
                          .speed = before->speed,
                          .gradient = before->gradient,
                          .source = row.source()});
    }
    before = next;
  }
  if (segments.empty()) rows.refuse("a path needs at least two rows; add one that marks its end");
  return segments;
}

}  // namespace railmesh
