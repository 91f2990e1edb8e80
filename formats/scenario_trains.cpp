// The sections "train_types" and "trains", and the order in which trains take a segment.

#include "formats/railtoolkit.hpp"
#include "formats/scenario_parts.hpp"

namespace railmesh {
namespace {

// Weak and slow brakes, so that a type that leaves them out is supervised on the safe side.
constexpr Acceleration kDefaultServiceBrake = 0.3;
constexpr Acceleration kDefaultEmergencyBrake = 0.6;
constexpr Seconds kDefaultBrakeDelay = 3;

constexpr std::size_t kMaxPlatformChoices = 20'000'000;  // over all the stops of all trains

Traction read_traction(const yaml::Node& node) {
  node.allow_keys({"mass_kg", "rotating_factor", "resistance", "effort"});
  Traction traction{.effort = read_effort(node.at("effort")), .mass = node.at("mass_kg").number(1, 1e9)};
  if (const auto factor = node.find("rotating_factor")) traction.rotating_factor = factor->number(1, 10);
  if (const auto resistance = node.find("resistance")) {
    const std::vector<yaml::Node> terms = resistance->items();
    if (terms.size() != traction.resistance.size()) {
      resistance->refuse(
          R"("resistance" needs three numbers; write [a, b, c] for a + b v + c v² newtons, v in m/s)");
    }
    std::ranges::transform(terms, traction.resistance.begin(),
                           [](const yaml::Node& term) { return term.number(0, 1e9); });
  }
  return traction;
}

void read_brakes(const yaml::Node& node, TrainType& type) {
  const auto service = node.find("service_brake");
  const auto emergency = node.find("emergency_brake");
  const auto delay = node.find("brake_delay");
  if (service) type.service_brake = read_acceleration(*service);
  type.emergency_brake =
      emergency ? read_acceleration(*emergency) : std::max(kDefaultEmergencyBrake, type.service_brake);
  if (!service) type.service_brake = std::min(type.service_brake, type.emergency_brake);
  type.brake_delay = delay ? delay->number(0, 600) : kDefaultBrakeDelay;
  if (type.emergency_brake < type.service_brake) {
    node.refuse(fmt::format(
        R"(the emergency brake of type {} is weaker than its service brake; raise "emergency_brake" to at least {})",
        type.name, type.service_brake));
  }
}

TrainType read_type(const yaml::Node& node, ScenarioNames& names) {
  node.allow_keys({"id", "length", "max_speed", "acceleration", "service_brake", "emergency_brake",
                   "brake_delay", "traction"});
  const auto traction = node.find("traction");
  const bool from_file = traction && traction->is_scalar();
  TrainType type =
      from_file ? read_rolling_stock(traction->path()) : TrainType{.service_brake = kDefaultServiceBrake};
  if (traction && !from_file) type.traction = read_traction(*traction);
  type.name = names.types.add(node.at("id"));
  type.source = node.source();
  if (!from_file || node.find("length")) type.length = read_length(node.at("length"));
  if (!from_file || node.find("max_speed")) type.max_speed = read_speed(node.at("max_speed"));
  type.acceleration = read_acceleration(node.at("acceleration"));
  read_brakes(node, type);
  return type;
}

class StopIndex {
 public:
  explicit StopIndex(const Network& network) : places_(stops_by_name(network)) {}

  Stop stop_at(const yaml::Node& name) {
    const auto found = places_.find(name.text());
    if (found == places_.end()) refuse_unknown(name);
    choices_ += found->second.platforms.size();
    if (choices_ > kMaxPlatformChoices) {
      name.refuse(fmt::format("the stops so far offer more than the limit of {} platforms; use fewer trains",
                              kMaxPlatformChoices));
    }
    return found->second;
  }

 private:
  [[noreturn]] void refuse_unknown(const yaml::Node& name) const {
    const auto known = std::views::keys(places_);
    name.refuse(fmt::format("unknown stop {}; {}", in_quotes(name.text()),
                            name_remedy(name.text(), {known.begin(), known.end()},
                                        "name a station, a halt, a segment or a portal")));
  }

  std::unordered_map<std::string_view, Stop> places_;
  std::size_t choices_ = 0;
};

Stop read_stop(const yaml::Node& node, StopIndex& places, const Settings& settings) {
  if (node.is_map()) node.allow_keys({"at", "dwell", "depart"});
  Stop stop = places.stop_at(node.is_map() ? node.at("at") : node);
  stop.dwell = settings.dwell;
  if (!node.is_map()) return stop;
  if (const auto dwell = node.find("dwell")) stop.dwell = dwell->time();
  if (const auto depart = node.find("depart")) stop.depart = depart->time_of_day();
  return stop;
}

std::variant<SegmentId, BoxId> read_start(const yaml::Node& name, const ScenarioNames& names,
                                          const Network& network) {
  const std::optional<BoxId> box = names.boxes.find(name.text());
  if (box && network[*box].shape() == Shape::open_end) return *box;
  if (const auto segment = names.segments.find(name.text())) return *segment;
  const auto track = std::ranges::find(network.segments, name.text(), &Segment::station);
  if (track != network.segments.end() && !name.text().empty()) {
    name.refuse(fmt::format("a train starts on one track, not at station {}; name a segment such as {}",
                            name.text(), track->name));
  }
  std::vector<std::string_view> known = names.segments.names();
  for (const Box& other : network.boxes) {
    if (other.shape() == Shape::open_end) known.emplace_back(other.name);
  }
  name.refuse(fmt::format("a train cannot start at {}; {}", in_quotes(name.text()),
                          name_remedy(name.text(), known, "name a segment or a portal")));
}

void check_journey(const Train& train, const Scenario& scenario) {
  const auto refuse = [&](std::string_view what) {
    throw InputError(train.source, fmt::format("train {} {}", train.name, what));
  };
  if (train.stops.empty() && std::holds_alternative<BoxId>(train.start)) {
    refuse(R"(enters by a portal but has nowhere to go; list its "stops")");
  }
  for (const Stop& stop : train.stops) {
    if (!stop.portal) continue;
    if (train.repeat)
      refuse(fmt::format(R"(cannot repeat, since it leaves by portal {}; remove that stop or "repeat")",
                         stop.name));
    if (&stop != &train.stops.back())
      refuse(fmt::format("leaves the line by portal {}; make that its last stop", stop.name));
  }
  if (!train.repeat) return;
  const auto elsewhere = [&](const Stop& stop) { return stop.name != train.stops.front().name; };
  if (std::ranges::none_of(train.stops, elsewhere))
    refuse(R"(repeats but never moves on; give it at least two different "stops")");
  if (!scenario.until) refuse(R"(repeats, so the run would never end; add "until" at the top of the file)");
}

void check_standing_trains(const Scenario& scenario) {
  Table<SegmentId, const Train*> standing(scenario.network.segments.size());
  for (const Train& train : scenario.trains) {
    const SegmentId* start = std::get_if<SegmentId>(&train.start);
    if (start == nullptr) continue;
    const Segment& segment = scenario[*start];
    if (const Train* other = std::exchange(standing[*start], &train)) {
      throw InputError(train.source,
                       fmt::format("trains {} and {} both start on segment {}; start one elsewhere",
                                   other->name, train.name, segment.name));
    }
    if (const Metres length = scenario.train_types[train.type].length; length > segment.length) {
      throw InputError(train.source, fmt::format("train {} is {} m long and does not fit on segment {} of {} "
                                                 "m; start it on a longer segment or at a portal",
                                                 train.name, length, segment.name, segment.length));
    }
  }
}

}  // namespace

std::unordered_map<std::string_view, Stop> stops_by_name(const Network& network) {
  std::unordered_map<std::string_view, Stop> stops;
  for (const SegmentId id : network.segments.ids()) {
    const Segment& segment = network[id];
    for (const Halt& halt : segment.halts) stops[halt.name].platforms.push_back({id, halt.at});
    const bool is_halt_here = std::ranges::count(segment.halts, segment.station, &Halt::name) > 0;
    if (!segment.station.empty() && !is_halt_here) stops[segment.station].platforms.push_back({id});
  }
  for (const SegmentId id : network.segments.ids()) stops[network[id].name] = {.platforms = {{id}}};
  for (const BoxId id : network.boxes.ids()) {
    if (network[id].shape() != Shape::open_end) continue;
    stops[network[id].name] = {.platforms = {{network[id].segment_of(Track{})}}, .portal = id};
  }
  for (auto& [name, stop] : stops) stop.name = name;
  return stops;
}

void read_trains(const yaml::Node& root, ScenarioNames& names, Scenario& scenario) {
  for (const yaml::Node& node : root.list("train_types")) scenario.train_types.add(read_type(node, names));
  StopIndex places(scenario.network);
  for (const yaml::Node& node : root.list("trains")) {
    node.allow_keys({"id", "type", "start", "depart", "stops", "repeat"});
    Train train{.name = names.trains.add(node.at("id")),
                .type = names.types[node.at("type")],
                .start = read_start(node.at("start"), names, scenario.network),
                .source = node.source()};
    if (names.boxes.find(train.name)) {
      node.refuse(
          fmt::format("the id {} is used by both a box and a train; rename one", in_quotes(train.name)));
    }
    if (const auto depart = node.find("depart")) train.depart = depart->time_of_day();
    if (const auto repeat = node.find("repeat")) train.repeat = repeat->boolean();
    const std::vector<yaml::Node> stops = node.at("stops").items();
    train.stops.reserve(stops.size());
    for (const yaml::Node& stop : stops) train.stops.push_back(read_stop(stop, places, scenario.settings));
    check_journey(train, scenario);
    scenario.trains.add(std::move(train));
  }
  check_standing_trains(scenario);
}

void read_orders(const yaml::Node& root, const ScenarioNames& names, Scenario& scenario) {
  for (const yaml::Node& node : root.list("segments")) {
    for (const yaml::Node& name : node.list("order")) {
      const TrainId train = names.trains[name];
      if (scenario[train].repeat) {
        name.refuse(fmt::format(R"(train {} repeats, so its visits cannot be listed; remove it from "order")",
                                name.text()));
      }
      scenario.network.segments[names.segments[node.at("id")]].order.push_back(train);
    }
  }
}

}  // namespace railmesh
