#include "switchbox/grants.hpp"

#include <span>

namespace railmesh::switchbox {
namespace {

// Where the train's record is, or belongs. None lies beyond its train's number, and trains come by roughly
// in the order of their numbers, so this is quicker than a binary search.
std::size_t place_of(const Durable& durable, TrainId train) {
  std::size_t place = std::min(index(train), durable.records.size());
  while (place > 0 && durable.records[place - 1].train >= train) --place;
  return place;
}

// Meets SAFE-6: release takes two witnesses that agree, the train's word and the sensor.
bool witnesses_agree(const State& state, const Record& record) {
  if (!state.reading || !record.count_at_lock) return false;
  const Sensor& sensor = state.reading->sensors[record.held.lock->way];
  int passages = 0;
  if (record.wants.passed) passages = *record.wants.passed == Heading::ab ? 1 : -1;
  return !sensor.occupied && sensor.count == static_cast<std::uint16_t>(*record.count_at_lock + passages);
}

std::optional<TrainId> other_holder(const Config& config, const Durable& durable, TrainId asker,
                                    const Claims& asked) {
  for (const TrainId train : durable.queue) {
    if (train != asker && conflict(config, find_record(durable, train)->held, asked)) return train;
  }
  return std::nullopt;
}

// The first train that the planned order puts before this one's next visit, and that has not been yet.
std::optional<TrainId> planned_before(const Config& config, const Durable& durable, const Record& asker,
                                      Track track) {
  std::optional<TrainId> missing;
  std::vector<std::uint16_t> listed(config.orders[track].empty() ? 0 : config.trains);
  for (const TrainId train : config.orders[track]) {
    const std::uint16_t visit = listed[index(train)]++;
    if (train == asker.train && visit == asker.wants.visits[track]) return missing;
    const Record* record = find_record(durable, train);
    const bool has_been = record != nullptr && (record->withdrawn || record->wants.visits[track] > visit);
    if (!has_been && !missing) missing = train;
  }
  return std::nullopt;  // the order says nothing of this visit
}

// Meets SAFE-1: a segment is reserved for one train at a time. Meets SAFE-4: and only in its direction.
Hindrance against_reservation(const Config& config, const Durable& durable, const Record& record,
                              Track track) {
  Claims asked;
  asked.reserved[track] = record.wants.claims.reserved[track];
  if (const auto holder = other_holder(config, durable, record.train, asked))
    return {Obstacle::train, holder};
  if (durable.action && durable.action->track == track) return {Obstacle::action};
  if (!covers(durable.rules[track].direction, asked.reserved[track])) return {Obstacle::direction};
  if (durable.rules[track].forgotten) return {Obstacle::blocked};
  if (record.held.reserved[track] != Direction::none) return {};  // it only adds a heading
  if (durable.rules[track].blocked) return {Obstacle::blocked};
  if (const auto first = planned_before(config, durable, record, track)) return {Obstacle::order, first};
  return {};
}

// Trains that share a flank lock could otherwise pass it on among themselves, and starve another for ever.
std::optional<TrainId> earlier_asker(const Config& config, const Durable& durable, const Record& asker,
                                     const Claims& asked) {
  if (asker.held.locked_way() || !asked.flank) return std::nullopt;
  const auto own_place = std::ranges::find(durable.queue, asker.train);
  for (const TrainId train : std::span(durable.queue.begin(), own_place)) {
    if (conflict(config, find_record(durable, train)->wants.claims, asked)) return train;
  }
  return std::nullopt;
}

// Meets SAFE-2: a point is locked one way at a time, and never thrown under a train.
Hindrance against_lock(const Config& config, const State& state, const Record& record, const Claims& asked) {
  if (const auto holder = other_holder(config, state.durable, record.train, asked))
    return {Obstacle::train, holder};
  if (const auto first = earlier_asker(config, state.durable, record, asked)) return {Obstacle::train, first};
  if (state.durable.mode == CrossingMode::open) return {Obstacle::manual_open};
  if (record.disputed() || !state.reading) return {Obstacle::sensor};
  if (!asked.lock && state.outputs.point == asked.flank) return {};  // it joins a lock, so nothing moves
  const auto& sensors = state.reading->sensors;
  const bool occupied = config.shape == Shape::across ? sensors[*asked.locked_way()].occupied
                                                      : std::ranges::any_of(sensors, &Sensor::occupied);
  return {occupied ? Obstacle::sensor : Obstacle::none};
}

bool lacks_reservation(const Record& record, Track track) {
  return !covers(record.held.reserved[track], record.wants.claims.reserved[track]);
}

Claims lacking_locks(const Record& record) {
  const Claims& wanted = record.wants.claims;
  return {.lock = wanted.lock == record.held.lock ? std::nullopt : wanted.lock,
          .flank = wanted.flank == record.held.flank ? std::nullopt : wanted.flank};
}

void grant(const Config& config, const State& state, Record& record) {
  for (Track track{}; track < kMaxTracks; ++track) {
    if (lacks_reservation(record, track) && !against_reservation(config, state.durable, record, track)) {
      record.held.reserved[track] = record.held.reserved[track] | record.wants.claims.reserved[track];
    }
  }
  const Claims asked = lacking_locks(record);
  if (asked.empty() || against_lock(config, state, record, asked)) return;
  require(!record.disputed(), "a lock in dispute is never replaced");
  record.held = record.held | asked;
  if (asked.lock) record.count_at_lock = state.reading->sensors[asked.lock->way].count;
}

}  // namespace

const Record* find_record(const Durable& durable, TrainId train) {
  const auto found = durable.records.begin() + place_of(durable, train);
  return found != durable.records.end() && found->train == train ? &*found : nullptr;
}

Record& record_of(Durable& durable, TrainId train) {
  const auto found = durable.records.begin() + place_of(durable, train);
  if (found != durable.records.end() && found->train == train) return *found;
  return *durable.records.insert(found, Record{.train = train});
}

bool well_formed(const Config& config, const Claims& claims) {
  for (Track track{}; track < kMaxTracks; ++track) {
    if (claims.reserved[track] > (track < config.tracks ? Direction::both : Direction::none)) return false;
  }
  if (claims.flank && (config.shape != Shape::fork || claims.flank != claims.locked_way())) return false;
  return claims.locked_way().value_or(Way{}) < config.ways;
}

bool conflict(const Config& config, const Claims& one, const Claims& other) {
  for (Track track{}; track < kMaxTracks; ++track) {
    if (one.reserved[track] != Direction::none && other.reserved[track] != Direction::none) return true;
  }
  if (!one.locked_way() || !other.locked_way()) return false;
  const bool same_way = one.locked_way() == other.locked_way();
  if (config.shape == Shape::across) return same_way;
  return !same_way || (one.lock && other.lock);
}

void give_up_unwanted(Record& record) {
  record.held = record.held & record.wants.claims;
  if (!record.held.lock) record.count_at_lock.reset();
}

// Meets SAFE-5: nothing but its holder's own request takes a grant back.
bool serve(const Config& config, State& state) {
  Durable& durable = state.durable;
  bool changed = false;
  for (const TrainId train : durable.queue) {
    Record& record = record_of(durable, train);
    if (covers(record.wants.claims, record.held)) continue;
    if (record.disputed() && !witnesses_agree(state, record)) continue;
    give_up_unwanted(record);
    changed = true;
  }
  for (const TrainId train : durable.queue) {
    Record& record = record_of(durable, train);
    const Claims before = record.held;
    grant(config, state, record);
    require(covers(record.held, before), "granting takes nothing away");
    changed |= record.held != before;
  }
  std::erase_if(durable.queue, [&](TrainId train) { return find_record(durable, train)->idle(); });
  if (changed) {
    for (const TrainId train : durable.queue) {
      require(!other_holder(config, durable, train, find_record(durable, train)->held),
              "no two grants conflict");
    }
  }
  return changed;
}

Hindrance hindrance(const Config& config, const State& state, const Record& record) {
  if (record.withdrawn) return {Obstacle::withdrawn};
  if (record.disputed()) return {Obstacle::sensor};
  for (Track track{}; track < kMaxTracks; ++track) {
    if (lacks_reservation(record, track)) return against_reservation(config, state.durable, record, track);
  }
  const Claims asked = lacking_locks(record);
  return asked.empty() ? Hindrance{} : against_lock(config, state, record, asked);
}

}  // namespace railmesh::switchbox
