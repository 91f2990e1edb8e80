#include "verify/promela/promela.hpp"

#include <fmt/format.h>

#include <map>

#include "protocol/status.hpp"
#include "verify/protocol/course.hpp"

namespace railmesh::verify {
namespace {

constexpr std::size_t kMostPromelaTrains = 126;  // SPIN has 255 processes

constexpr std::string_view kPreamble = R"(/* {name}
 *
 *   spin -a MODEL.pml && cc -O2 -DSAFETY -DCOLLAPSE -DVECTORSZ={vector} -o pan pan.c && ./pan -m1000000
 *
 * "errors: 0" is railmesh's ok, "assertion violated" its unsafe, and "invalid end state" its stuck.
 * `spin -t -p MODEL.pml` then shows how. The radio only delays here, a train asks at most one stage ahead,
 * and SPIN sees a deadlock only once no train at all can move.
 */

#define MOVING 2

byte holder[{tracks}];  /* of a segment at one of its boxes: a train's number, or 0 */
byte claims[{tracks}];  /* how often it has asked for it */
short turn[{tracks}];   /* in the segment's planned order */
bool locked[{ways}];
byte users[{boxes}];    /* locks and flank locks */
byte aim[{boxes}];      /* a point's branch; at a crossing, 1 is closed */
byte lies[{boxes}];
byte on_box[{boxes}];
byte on_segment[{segments}];
short held[{trains}];   /* stages */
short entered[{trains}];
short leg[{trains}];

inline drive(box, way) {{
  if
  :: aim[box] != way -> assert(on_box[box] == 0); aim[box] = way; lies[box] = MOVING
  :: else
  fi
}}

inline reserve(train, track, place, renews) {{
  atomic {{
    (renews && holder[track] == train) || (holder[track] == 0 && turn[track] >= place);
    holder[track] = train; claims[track]++
  }}
}}

inline unreserve(track, next) {{
  claims[track]--;
  holder[track] = (claims[track] == 0 -> 0 : holder[track]);
  turn[track] = (turn[track] < next -> next : turn[track])
}}

inline lock(box, way, slot) {{
  atomic {{ !locked[slot] && (users[box] == 0 || aim[box] == way) -> locked[slot] = true; users[box]++; drive(box, way) }}
}}

inline flank(box, way) {{
  atomic {{ users[box] == 0 || aim[box] == way -> users[box]++; drive(box, way) }}
}}

inline reopen(box) {{
  if
  :: users[box] == 0 -> drive(box, 0)
  :: else
  fi
}}
)";

// A name must not be able to end its comment.
std::string harmless(std::string name) {
  const auto risky = [](unsigned char letter) {
    return letter < ' ' || letter > '~' || contains(std::string_view("*\\?"), letter);
  };
  std::ranges::replace_if(name, risky, '_');
  return name;
}

class PromelaWriter {
 public:
  PromelaWriter(const Scenario& scenario, const Plan& plan) : scenario_(scenario), plan_(plan) {}

  std::string write() {
    for (const TrainId train : scenario_.trains.ids()) {
      train_ = train;
      journey_ = &plan_[train];
      course_ = lay_course(scenario_, *journey_, scenario_.type_of(train).length);
      stand_at_start();
      write_computer();
      write_driver();
    }
    write_init();
    const std::size_t boxes = scenario_.network.boxes.size() + 1;
    const std::size_t segments = scenario_.network.segments.size() + 1;
    const std::size_t trains = scenario_.trains.size() + 1;
    const std::size_t bytes = 4 * tracks_.size() + ways_.size() + 4 * boxes + segments + 32 * trains;
    return fmt::format(kPreamble, fmt::arg("name", harmless(scenario_.name)),
                       fmt::arg("vector", 1024 + bytes), fmt::arg("tracks", tracks_.size() + 1),
                       fmt::arg("ways", ways_.size() + 1), fmt::arg("boxes", boxes),
                       fmt::arg("segments", segments), fmt::arg("trains", trains)) +
           body_;
  }

 private:
  template <typename... Values>
  void say(fmt::format_string<Values...> format, Values&&... values) {
    fmt::format_to(std::back_inserter(body_), format, std::forward<Values>(values)...);
    body_ += '\n';
  }

  [[nodiscard]] std::size_t number() const { return index(train_) + 1; }
  [[nodiscard]] bool is_crossing(BoxId box) const {
    return scenario_[box].mechanism() == Mechanism::barriers;
  }
  [[nodiscard]] std::size_t aim_for(BoxId box, Way way) const { return is_crossing(box) ? 1 : index(way); }

  std::size_t track_of(const Claim& claim) {
    return tracks_.try_emplace({claim.box, *claim.segment}, tracks_.size()).first->second;
  }

  // Each track of a crossing has a lock of its own.
  std::size_t lock_of(const Claim& claim) {
    const Way way = is_crossing(claim.box) ? claim.claims.lock->way : Way{};
    return ways_.try_emplace({claim.box, way}, ways_.size()).first->second;
  }

  // Of the claim's visit, in its segment's planned order.
  [[nodiscard]] std::optional<std::size_t> place_in_order(const Claim& claim) const {
    auto earlier = std::count_if(journey_->claims.data(), &claim, [&](const Claim& one) {
      return one.ends_visit && one.box == claim.box && one.segment == claim.segment;
    });
    const std::vector<TrainId>& order = plan_.orders[*claim.segment];
    for (std::size_t place = 0; place < order.size(); ++place) {
      if (order[place] == train_ && earlier-- == 0) return place;
    }
    return std::nullopt;
  }

  std::string asking(const Claim& claim, bool standing = false) {
    const std::string remark =
        harmless(describe(scenario_, claim.box, claim.claims) + " at " + scenario_[claim.box].name);
    if (claim.segment) {
      const std::size_t place = standing ? 0 : place_in_order(claim).value_or(0);
      return fmt::format("  reserve({}, {}, {}, {});  /* {} */\n", number(), track_of(claim), place,
                         claim.renews, remark);
    }
    const std::size_t way = aim_for(claim.box, *claim.claims.locked_way());
    if (claim.claims.flank) return fmt::format("  flank({}, {});  /* {} */\n", index(claim.box), way, remark);
    return fmt::format("  lock({}, {}, {});  /* {} */\n", index(claim.box), way, lock_of(claim), remark);
  }

  void release(const Claim& claim) {
    if (claim.segment) {
      const auto place = claim.ends_visit ? place_in_order(claim) : std::nullopt;
      return say("    unreserve({}, {});", track_of(claim), place ? *place + 1 : 0);
    }
    if (claim.claims.lock) say("    locked[{}] = false;", lock_of(claim));
    say("    users[{}]--;", index(claim.box));
    if (is_crossing(claim.box)) say("    reopen({});", index(claim.box));
  }

  void clear_gates(GateIndex end) {
    for (; cleared_ < end; ++cleared_) {
      for (const auto list : journey_->all_claims()) {
        for (const Claim& claim : list) {
          if (claim.release == cleared_) release(claim);
        }
      }
    }
  }

  void approach_crossings(ApproachIndex end) {
    for (; approached_ < end; ++approached_) body_ += asking(journey_->approaches[approached_]);
  }

  void stand_at_start() {
    cleared_ = {};
    approached_ = journey_->standing_approaches;
    for (ClaimIndex i{}; i < journey_->stages.front().claims_end; ++i)
      setup_ += asking(journey_->claims[i], true);
    for (ApproachIndex i{}; i < approached_; ++i) setup_ += asking(journey_->approaches[i]);
    for (const SegmentId segment : course_.front().segments)
      setup_ += fmt::format("  on_segment[{}]++;\n", index(segment));
    for (const Spot& spot : course_.front().under)
      setup_ += fmt::format("  lies[{0}] = 1; on_box[{0}]++;\n", index(spot.box));
    setup_ += fmt::format("  held[{0}] = 1; run computer{0}(); run driver{0}();\n", number());
  }

  void write_computer() {
    const auto& lap = journey_->lap;
    const StageIndex end = lap ? journey_->legs[lap->from].first_stage : journey_->stages.end_id();
    say("\nproctype computer{}() {{  /* {} */", number(), harmless(scenario_[train_].name));
    for (StageIndex i{1}; i < end; ++i) {
      const Stage& stage = journey_->stages[i];
      if (lap && i == journey_->legs[lap->to].first_stage) say("lap:");
      say("  leg[{0}] == {1} && entered[{0}] + 1 >= {2};", number(), index(stage.leg), index(i));
      for (ClaimIndex claim = stage.first_claim; claim < stage.claims_end; ++claim)
        body_ += asking(journey_->claims[claim]);
      say("  held[{}] = {};", number(), index(i) + 1);
    }
    say("  {}\n}}", lap ? "goto lap" : "skip");
  }

  void write_driver() {
    say("\nproctype driver{}() {{", number());
    LegIndex leg{};
    stage_ = {};
    for (const Position& place : course_) {
      if (journey_->lap && &place == &course_[course_.back().next.to]) say("lap:");
      if (cleared_ < place.behind) {
        say("  atomic {{ skip;");
        clear_gates(place.behind);
        say("  }}");
      }
      if (place.next.kind == Stride::Kind::reverse) {
        write_reversal(++leg);
      } else if (place.next.kind != Stride::Kind::none) {
        write_stride(place.next);
      }
    }
    if (!journey_->lap) enter_stage(journey_->stages.end_id() - 1);
    say("  {}\n}}", journey_->lap ? "goto lap" : "skip");
  }

  void enter_stage(StageIndex stage) {
    while (stage_ < stage)
      say("  atomic {{ held[{0}] > {1} -> entered[{0}] = {1} }}", number(), index(++stage_));
  }

  void write_stride(const Stride& stride) {
    const bool front = stride.kind == Stride::Kind::front;
    const auto allows_it = [&](const Stage& stage) {
      return front ? stride.gate < stage.gates_end : stride.head <= stage.limit.aim;
    };
    enter_stage(StageIndex(std::ranges::find_if(journey_->stages, allows_it) - journey_->stages.begin()));
    const auto [box, way] = stride.spot;
    const std::string name = harmless(scenario_[box].name);
    if (!front) {
      say("  atomic {{ on_box[{}]--;  /* clears {} */", index(box), name);
      if (stride.segment) say("    on_segment[{}]--;", index(*stride.segment));
      clear_gates(stride.gate + 1);
      return say("  }}");
    }
    if (const auto approach = journey_->gates[stride.gate].approach) approach_crossings(*approach + 1);
    std::string ready = fmt::format("lies[{}] == {}", index(box), aim_for(box, way));
    for (const Flank& flank : scenario_[box].flanks) {
      if (flank.way == way) ready += fmt::format(" && lies[{}] == {}", index(flank.point), index(flank.lies));
    }
    say("  atomic {{ {} -> on_box[{}]++;  /* runs onto {} */", ready, index(box), name);
    if (stride.segment) say("    assert(on_segment[{0}] == 0); on_segment[{0}]++;", index(*stride.segment));
    say("  }}");
  }

  void write_reversal(LegIndex next) {
    const Leg& leg = journey_->legs[next];
    enter_stage(leg.first_stage - 1);
    approach_crossings(leg.first_approach);
    const LegIndex to = journey_->lap && next == journey_->lap->from ? journey_->lap->to : next;
    const StageIndex stage = journey_->legs[to].first_stage;
    say("  atomic {{ leg[{0}] = {1}; held[{0}] = {2}; entered[{0}] = {3};  /* reverses */", number(),
        index(to), index(stage), index(stage) - 1);
    clear_gates(leg.first_gate);
    say("  }}");
  }

  void write_init() {
    say("\nproctype field() {{\nend:\n  do\n  :: false");
    for (const BoxId box : scenario_.network.boxes.ids()) {
      if (scenario_[box].mechanism() != Mechanism::point && !is_crossing(box)) continue;
      say("  :: atomic {{ lies[{0}] == MOVING -> lies[{0}] = aim[{0}] }}  /* {1} */", index(box),
          harmless(scenario_[box].name));
    }
    say("  od\n}}\n\ninit {{ atomic {{\n{}  run field()\n}} }}", setup_);
  }

  const Scenario& scenario_;
  const Plan& plan_;
  std::map<std::pair<BoxId, SegmentId>, std::size_t> tracks_;
  std::map<std::pair<BoxId, Way>, std::size_t> ways_;
  std::string body_;
  std::string setup_;

  // The train being written, and how far its driver has got.
  TrainId train_{};
  const Journey* journey_ = nullptr;
  std::vector<Position> course_;
  StageIndex stage_{};
  GateIndex cleared_{};
  ApproachIndex approached_{};
};

}  // namespace

std::string promela_text(const Scenario& scenario, const Plan& plan) {
  if (scenario.trains.size() > kMostPromelaTrains) {
    throw InputError(
        scenario.source,
        fmt::format("SPIN can follow at most {} trains; export a scenario with fewer", kMostPromelaTrains));
  }
  return PromelaWriter(scenario, plan).write();
}

}  // namespace railmesh::verify
