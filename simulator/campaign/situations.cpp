#include "simulator/campaign/situations.hpp"

namespace railmesh::campaign {

SituationLog::SituationLog(const Scenario& scenario)
    : boxes_(scenario.network.boxes.size()), epochs_(scenario.trains.size(), 1) {}

void SituationLog::on_event(Seconds /*time*/, const Event& event) {
  const auto* alarm = std::get_if<AlarmRaised>(&event);
  if (alarm == nullptr) return;
  note(Situation::journal_failure, alarm->finding.rule == name_of(Alarm::journal_failure));
  note(Situation::release_disputed, alarm->finding.rule == name_of(Alarm::sensor_disagreement));
  note(Situation::blocked_while_held, alarm->finding.rule == "blocked-while-held");
}

void SituationLog::on_status(Seconds /*time*/, const BoxStatus& status) {
  BoxMemory& memory = boxes_[status.box];
  const auto locks = std::ranges::count_if(
      status.records, [](const Record& record) { return record.held.locked_way().has_value(); });
  const bool restarted =
      std::exchange(memory.incarnation, status.revision.incarnation) != status.revision.incarnation;
  note(status.outputs.close_road ? Situation::two_trains_at_crossing : Situation::flank_lock_shared,
       locks > 1);
  note(Situation::rules_forgotten, std::ranges::any_of(status.rules, &TrackRule::forgotten));
  if (!status.commissioned) {
    blank_boxes_.insert(status.box);
    note(Situation::box_and_train_blank_together, !blank_trains_.empty());
  } else if (blank_boxes_.erase(status.box) > 0) {
    note(Situation::box_commissioned_with_grants,
         std::ranges::any_of(status.records, [](const Record& record) { return !record.held.empty(); }));
  } else {
    note(Situation::box_restarted_with_lock, restarted && locks > 0);
  }
}

void SituationLog::on_status(Seconds /*time*/, const TrainStatus& status) {
  const bool restarted = std::exchange(epochs_[status.train], status.epoch) != status.epoch;
  note(Situation::speed_warning, status.warning);
  note(Situation::emergency_brake, status.emergency_brake);
  note(Situation::box_unanswering, status.wait.reason == WaitReason::no_answer);
  if (!status.commissioned) {
    blank_trains_.insert(status.train);
    note(Situation::box_and_train_blank_together, !blank_boxes_.empty());
  } else if (blank_trains_.erase(status.train) > 0) {
    note(Situation::train_commissioned_with_grants, !status.links.empty());
  } else if (restarted) {
    note(Situation::train_restarted_with_lock,
         std::ranges::any_of(status.links, [](const Link& link) { return link.held.lock.has_value(); }));
  }
}

void SituationLog::on_message(Seconds /*time*/, const Request& request) {
  BoxMemory& memory = boxes_[request.box];
  if (memory.confirmed_to != request.train || request.wants.claims.lock) return;
  note(Situation::lock_given_back_unused, !request.wants.passed);
  memory.confirmed_to.reset();
}

void SituationLog::on_message(Seconds /*time*/, const Reply& reply) {
  note(Situation::contested_segment, reply.obstacle == Obstacle::train);
  note(Situation::planned_order_holds_train, reply.obstacle == Obstacle::order);
  note(Situation::lock_refused_for_sensor, reply.obstacle == Obstacle::sensor && !reply.held.lock);
  note(Situation::crossing_overdue, reply.overdue);
  note(Situation::train_withdrawn, reply.obstacle == Obstacle::withdrawn);
  BoxMemory& memory = boxes_[reply.box];
  note(Situation::limit_repeated, reply.asks_receipt && memory.asked_for_receipt == reply.train);
  memory.asked_for_receipt = reply.asks_receipt ? std::optional(reply.train) : std::nullopt;
  if (!reply.held.lock || reply.obstacle != Obstacle::none) return;
  note(Situation::confirmation_withdrawn, memory.confirmed_to == reply.train && !reply.confirmed);
  if (reply.confirmed) memory.confirmed_to = reply.train;
}

}  // namespace railmesh::campaign
