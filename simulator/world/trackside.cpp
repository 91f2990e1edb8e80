#include "simulator/world/trackside.hpp"

namespace railmesh::simulator {

Trackside::Trackside(Surroundings& surroundings, BoxId id)
    : surroundings_(surroundings),
      id_(id),
      mechanism_(surroundings.scenario[id].mechanism()),
      movement_(surroundings.agenda, [this] { finish_moving(); }) {}

BoxReading Trackside::reading() const {
  BoxReading reading{.road = road_};
  const std::size_t ways = surroundings_.scenario[id_].ways();
  for (Way way{}; way < ways; ++way) {
    const bool sees_train = trains_on_[way] > 0 && !faults_.has(FaultKind::sensor_dead);
    reading.sensors[way] = {counts_[way], sees_train || faults_.has(FaultKind::sensor_stuck)};
  }
  if (mechanism_ == Mechanism::point && !faults_.has(FaultKind::point_lost_detection)) reading.point = lies_;
  return reading;
}

void Trackside::uncover(Way way, int passages) {
  --trains_on_[way];
  if (!faults_.has(FaultKind::sensor_dead) && !faults_.has(FaultKind::sensor_stuck)) counts_[way] += passages;
}

void Trackside::command(const BoxOutputs& outputs) {
  outputs_ = outputs;
  obey();
}

void Trackside::obey() {
  if (mechanism_ == Mechanism::point && outputs_.point && !faults_.has(FaultKind::point_moves))
    throw_point(*outputs_.point);
  if (mechanism_ != Mechanism::barriers || outputs_.close_road == (road_ != RoadState::open)) return;

  // The road counts as open from the moment that the barriers start to rise.
  set_road(outputs_.close_road ? RoadState::warning : RoadState::open);
  jammed_ = false;
  movement_.set(outputs_.close_road ? surroundings_.agenda.now() + kAmberTime + kRedTime + kBarrierTime
                                    : kInfinity);
}

void Trackside::throw_point(Way way) {
  if (way == bound_for_) return;
  bound_for_ = way;
  jammed_ = false;
  if (std::exchange(lies_, std::nullopt)) surroundings_.listener.happened(PointMoved{id_, lies_});
  movement_.set(surroundings_.agenda.now() + surroundings_.scenario.settings.point_throw);
}

void Trackside::set_road(RoadState state) {
  road_ = state;
  surroundings_.listener.happened(RoadChanged{id_, state});
}

void Trackside::start_closed() {
  outputs_.close_road = true;
  if (road_ != RoadState::closed) set_road(RoadState::closed);
}

void Trackside::finish_moving() {
  jammed_ = faults_.has(FaultKind::point_jam) || faults_.has(FaultKind::barrier_jam);
  if (jammed_) return;
  if (mechanism_ == Mechanism::point) {
    lies_ = bound_for_;
    surroundings_.listener.happened(PointMoved{id_, lies_});
  } else {
    set_road(RoadState::closed);
  }
  surroundings_.listener.sensed(id_);
}

void Trackside::strike(FaultKind kind, bool active) {
  faults_.set(kind, active);
  if (active && kind == FaultKind::sensor_pulse) {
    Random& random = surroundings_.random;
    const auto way =
        mechanism_ == Mechanism::point ? bound_for_ : Way(random.below(surroundings_.scenario[id_].ways()));
    counts_[way] += random.chance(0.5) ? 1 : -1;
  }
  if (active && kind == FaultKind::point_moves) throw_point(Way(1 - index(bound_for_)));
  if (!active && kind == FaultKind::point_moves) obey();
  if (!active && std::exchange(jammed_, false)) {
    movement_.set(surroundings_.agenda.now() + (mechanism_ == Mechanism::point
                                                    ? surroundings_.scenario.settings.point_throw
                                                    : kBarrierTime));
  }
  surroundings_.listener.sensed(id_);
}

}  // namespace railmesh::simulator
