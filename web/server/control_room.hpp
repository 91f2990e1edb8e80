#pragma once

// The live page. A thread of its own serves it, and browsers ask for what they lack, so nothing is ever
// queued for one. Call everything here from one thread.

#include <memory>
#include <string>
#include <vector>

#include "domain/scenario.hpp"
#include "protocol/observer.hpp"
#include "web/page_kind.hpp"
#include "web/server/controls.hpp"

namespace railmesh::web {

struct Listen {
  std::string address = "127.0.0.1";
  std::uint16_t port = 0;  // 0: any that is free
};

class ControlRoom : public Observer {
 public:
  // The scenario must outlive it. Throws InputError if it cannot listen there.
  ControlRoom(const Scenario& scenario, PageKind page_kind, const Listen& listen, double speed = 1);
  ~ControlRoom() override;

  [[nodiscard]] std::string url() const;  // "http://127.0.0.1:8080/"

  void on_event(Seconds time, const Event& event) override;
  [[nodiscard]] bool wants_details() const override { return true; }
  void on_status(Seconds time, const BoxStatus& status) override;
  void on_status(Seconds time, const TrainStatus& status) override;

  // Moves the page's clock on. Without a call for 3 s the page shows itself as stale. `moving` is where the
  // trains that are under way have got to since their latest events.
  void tick(Seconds now, const std::vector<TrainMoved>& moving = {});

  // A node has fallen silent, or is heard again. On a deployed line each is silent until its first status.
  void set_silent(Seconds time, NodeId node, bool silent);

  // Each step and fault is handed over once.
  [[nodiscard]] Controls take_controls();

  // The run is over. If a browser is watching, this gives it a second to fetch the end.
  void finish(Seconds now, Verdict verdict);

 private:
  class Room;
  std::unique_ptr<Room> room_;
};

}  // namespace railmesh::web
