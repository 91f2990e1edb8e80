#pragma once

// The corners of the protocol that a run has been into. A campaign that never reaches one is no evidence
// about it.

#include <bitset>
#include <set>

#include "protocol/observer.hpp"

namespace railmesh::campaign {

enum class Situation : std::uint8_t {
  contested_segment,
  planned_order_holds_train,
  flank_lock_shared,
  two_trains_at_crossing,
  crossing_overdue,
  lock_given_back_unused,
  confirmation_withdrawn,
  release_disputed,
  lock_refused_for_sensor,
  box_restarted_with_lock,
  train_restarted_with_lock,
  box_commissioned_with_grants,
  train_commissioned_with_grants,
  box_and_train_blank_together,
  journal_failure,
  box_unanswering,
  speed_warning,
  emergency_brake,
  rules_forgotten,
  limit_repeated,
  blocked_while_held,
  train_withdrawn,
};
constexpr auto names(Situation /*unused*/) {
  return words("contested_segment", "planned_order_holds_train", "flank_lock_shared",
               "two_trains_at_crossing", "crossing_overdue", "lock_given_back_unused",
               "confirmation_withdrawn", "release_disputed", "lock_refused_for_sensor",
               "box_restarted_with_lock", "train_restarted_with_lock", "box_commissioned_with_grants",
               "train_commissioned_with_grants", "box_and_train_blank_together", "journal_failure",
               "box_unanswering", "speed_warning", "emergency_brake", "rules_forgotten", "limit_repeated",
               "blocked_while_held", "train_withdrawn");
}
inline constexpr std::size_t kSituations = names(Situation{}).size();
using Situations = std::bitset<kSituations>;

class SituationLog final : public Observer {
 public:
  explicit SituationLog(const Scenario& scenario);

  [[nodiscard]] Situations reached() const { return reached_; }

  void on_event(Seconds time, const Event& event) override;
  [[nodiscard]] bool wants_details() const override { return true; }
  void on_status(Seconds time, const BoxStatus& status) override;
  void on_status(Seconds time, const TrainStatus& status) override;
  void on_message(Seconds time, const Request& request) override;
  void on_message(Seconds time, const Reply& reply) override;

 private:
  struct BoxMemory {
    std::uint32_t incarnation = 1;
    std::optional<TrainId> confirmed_to;
    std::optional<TrainId> asked_for_receipt;  // by the latest reply
  };

  void note(Situation situation, bool holds) {
    reached_[index(situation)] = reached_[index(situation)] || holds;
  }

  Situations reached_;
  Table<BoxId, BoxMemory> boxes_;
  Table<TrainId, std::uint32_t> epochs_;
  std::set<BoxId> blank_boxes_;
  std::set<TrainId> blank_trains_;
};

}  // namespace railmesh::campaign
