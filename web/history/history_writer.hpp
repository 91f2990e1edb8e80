#pragma once

// Writes what an observer sees into a history. The live page and the report read the same rows.

#include <unordered_map>

#include "protocol/observer.hpp"
#include "web/history/history.hpp"
#include "web/history/rows.hpp"
#include "web/page_kind.hpp"

namespace railmesh::web {

class HistoryWriter : public Observer {
 public:
  // The controllers say several times as much as the world, so they have a history of their own: when that is
  // full, the movements still reach further back.
  HistoryWriter(const Scenario& scenario, PageKind page_kind, std::size_t world_bytes,
                std::size_t detail_bytes);

  void on_event(Seconds time, const Event& event) override;
  void on_status(Seconds time, const BoxStatus& status) override;
  void on_status(Seconds time, const TrainStatus& status) override;
  void set_silent(Seconds time, NodeId node, bool silent);

  // A row for where a train has got to since its latest move. It does not go into the history.
  [[nodiscard]] std::string glimpse(Seconds time, const TrainMoved& moved) const;

  [[nodiscard]] const History& world() const { return world_; }
  [[nodiscard]] const History& details() const { return details_; }

 private:
  enum class Topic : std::uint8_t { move, point, road, direction, health, note, violation, box, train, cab };

  struct Course {
    TrainMoved last;
    Seconds time = 0;
    Metres odometer = 0;
    std::optional<CabView> cab;

    // The acceleration is constant between two moves.
    [[nodiscard]] Metres odometer_at(Seconds now, Speed speed) const {
      return odometer + (last.speed + speed) / 2 * (now - time);
    }
  };

  struct Health {
    std::array<int, kFaultKinds> faults{};  // like faults may overlap
    bool silent = false;
    bool ever_heard = false;
  };

  void write(Topic topic, std::size_t id, Seconds time, const std::string& fields);
  void write_move(Seconds time, const TrainMoved& moved);
  void write_point(Seconds time, const PointMoved& point);
  void write_meets(Seconds time, const TrainMoved& moved);
  void write_fault(Seconds time, const FaultChanged& fault);
  void write_note(Seconds time, NodeId node, bool in_trouble, std::string text);
  void write_health(Seconds time, NodeId node);
  void write_cab(Seconds time, const TrainStatus& status);
  void follow(Seconds time, const BoxStatus& status);
  void follow(Seconds time, const TrainStatus& status);

  const Scenario& scenario_;
  PageKind page_kind_;
  History world_;
  History details_;
  std::unordered_map<History::Subject, std::string> latest_;
  Table<TrainId, Course> courses_;
  std::vector<Health> health_;  // by node_number()
  std::size_t violations_ = 0;
};

}  // namespace railmesh::web
