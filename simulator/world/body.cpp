#include "simulator/world/body.hpp"

namespace railmesh::simulator {
namespace {

constexpr Metres kAtMark = 1e-7;
constexpr Metres kStandingClearance = 1.5;  // a road this close to a standing train is shut at the start
constexpr Metres kWreckedBeyondBuffer = 2.5;

}  // namespace

Body::Body(const Surroundings& surroundings, std::deque<Trackside>& boxes, Metres length,
           const Placement& placement)
    : surroundings_(surroundings),
      boxes_(boxes),
      length_(length),
      presence_(placement.outside ? Presence::outside : Presence::on_line),
      segments_{placement.segment},
      heading_(placement.heading),
      along_(placement.along) {}

void Body::settle() {
  for (const Road& road : front().roads) {
    const Metres past = along_ - place_of(road);
    if (past < -kStandingClearance || past > length_) continue;
    boxes_[index(road.box)].start_closed();
    if (past >= 0) cover(road.box, road.way, length_ - past);
  }
  look_ahead();
}

void Body::enter(Passing& passing) {
  presence_ = Presence::on_line;
  cover(front().entry(heading_), Way{}, length_);
  passing.sensed.push_back(front().entry(heading_));
  passing.shows = true;
  look_ahead();
}

void Body::reverse() {
  Metres rear = along_ - length_;
  for (std::size_t i = 0; i + 1 < segments_.size(); ++i) rear += surroundings_.scenario[segments_[i]].length;
  std::ranges::reverse(segments_);
  heading_ = opposite(heading_);
  along_ = front().length - rear;
  for (Cover& cover : covers_) cover.left = length_ - cover.left;
  for (Metres& left : fouling_under_) left = length_ - left;
  look_ahead();
}

void Body::lift_off(Passing& passing) {
  for (const Cover& cover : std::exchange(covers_, {})) {
    boxes_[index(cover.box)].uncover(cover.way, 0);
    passing.sensed.push_back(cover.box);
  }
  passing.shows = presence_ == Presence::on_line;
  presence_ = Presence::gone;
}

void Body::look_ahead() {
  beacons_ahead_ = surroundings_.beacons.on(segments_.back(), heading_);
  while (!beacons_ahead_.empty() && beacons_ahead_.front().along < along_ - kAtMark)
    beacons_ahead_ = beacons_ahead_.subspan(1);
  fouling_ahead_.clear();
  for (const Fouling& zone : front().fouling_at_entry(heading_)) fouling_ahead_.push_back(zone.length);
  for (const Fouling& zone : front().fouling_at_exit(heading_))
    fouling_ahead_.push_back(front().length - zone.length);
  std::erase_if(fouling_ahead_, [&](Metres mark) { return mark <= along_ || mark >= front().length; });
  std::ranges::sort(fouling_ahead_, std::greater{});
  roads_passed_ = 0;
  while (const Road* road = next_road()) {
    const auto is_it = [&](const Cover& cover) { return cover.box == road->box && cover.way == road->way; };
    if (place_of(*road) >= along_ - kAtMark && std::ranges::none_of(covers_, is_it)) break;
    ++roads_passed_;
  }
}

const Road* Body::next_road() const {
  const auto& roads = front().roads;
  if (roads_passed_ == roads.size()) return nullptr;
  return &roads[heading_ == Heading::ab ? roads_passed_ : roads.size() - 1 - roads_passed_];
}

Metres Body::end_mark() const {
  if (!past_end_) return front().length;
  const bool buffer = surroundings_.scenario[front().exit(heading_)].shape() == Shape::dead_end;
  return buffer ? front().length + kWreckedBeyondBuffer : kInfinity;
}

void Body::run(Metres distance) {
  along_ += distance;
  for (Cover& cover : covers_) cover.left -= distance;
  for (Metres& left : fouling_under_) left -= distance;
}

Metres Body::to_next_mark() const {
  if (presence_ != Presence::on_line) return kInfinity;
  Metres mark = end_mark();
  if (const Road* road = next_road()) mark = std::min(mark, place_of(*road));
  if (!beacons_ahead_.empty()) mark = std::min(mark, beacons_ahead_.front().along);
  if (!fouling_ahead_.empty()) mark = std::min(mark, fouling_ahead_.back());
  Metres distance = mark - along_;
  for (const Metres left : fouling_under_) distance = std::min(distance, left);
  for (const Cover& cover : covers_) distance = std::min(distance, cover.left);
  return distance;
}

void Body::pass_marks(Passing& passing) {
  while (to_next_mark() <= kAtMark) {
    const auto cleared = std::ranges::min_element(covers_, {}, &Cover::left);
    const Road* road = next_road();
    if (!beacons_ahead_.empty() && beacons_ahead_.front().along - along_ <= kAtMark) {
      passing.beacon = surroundings_.beacons.id_of(beacons_ahead_.front());
      beacons_ahead_ = beacons_ahead_.subspan(1);
    } else if (road != nullptr && place_of(*road) - along_ <= kAtMark) {
      ++roads_passed_;
      cover(road->box, road->way, length_);
      passing.sensed.push_back(road->box);
      passing.shows = true;
    } else if (!fouling_ahead_.empty() && fouling_ahead_.back() - along_ <= kAtMark) {
      fouling_ahead_.pop_back();
      fouling_under_.push_back(length_);
      passing.shows = true;
    } else if (std::erase_if(fouling_under_, [](Metres left) { return left <= kAtMark; }) > 0) {
      passing.shows = true;
    } else if (end_mark() - along_ <= kAtMark) {
      pass_end(passing);
    } else {
      const Cover cover = *cleared;
      covers_.erase(cleared);
      uncover(cover, passing);
    }
  }
}

void Body::cover(BoxId box, Way way, Metres left) {
  covers_.push_back({box, way, heading_, left});
  boxes_[index(box)].cover(way);
}

void Body::uncover(const Cover& cover, Passing& passing) {
  const int forwards = heading_ == Heading::ab ? 1 : -1;
  boxes_[index(cover.box)].uncover(cover.way, cover.entered == heading_ ? forwards : 0);
  passing.sensed.push_back(cover.box);
  passing.shows = true;
  if (surroundings_.scenario[segments_.front()].exit(heading_) != cover.box) return;
  if (segments_.size() > 1) {
    segments_.erase(segments_.begin());
  } else {
    presence_ = Presence::gone;
  }
}

void Body::pass_end(Passing& passing) {
  const BoxId id = front().exit(heading_);
  const Box& box = surroundings_.scenario[id];
  if (box.shape() == Shape::dead_end) {
    passing.shows |= past_end_;
    if (std::exchange(past_end_, true)) presence_ = Presence::wrecked;
    return;
  }
  passing.sensed.push_back(id);
  if (box.shape() == Shape::open_end) {
    past_end_ = true;
    return cover(id, Way{}, length_);
  }
  const auto& beyond = box.beyond(heading_);
  const SegmentId next = beyond[beyond.size() > 1 ? index(boxes_[index(id)].bound_for()) : 0];
  cover(id, box.way_between(segments_.back(), next), length_);
  segments_.push_back(next);
  along_ = 0;
  passing.shows = true;
  look_ahead();
}

}  // namespace railmesh::simulator
