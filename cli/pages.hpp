#pragma once

// The pages of a run: the live control room for --web, and the report for --report.

#include "cli/output.hpp"
#include "cli/play.hpp"
#include "web/report/recorder.hpp"
#include "web/server/control_room.hpp"

namespace railmesh::cli {

class Pages {
 public:
  // Adds whatever the options ask for to the observers. Throws InputError if the port cannot be had.
  Pages(const PlayOptions& options, const Scenario& scenario, std::vector<Observer*>& observers);

  // Shows the session as it stands, injects the faults that were asked for, and returns how to go on.
  // Without a control room there is nothing to say.
  std::optional<web::Controls> consult(simulator::Session& session);

  // `summary` is what --json prints.
  void finish(const simulator::Outcome& outcome, const Json& summary);

 private:
  const PlayOptions& options_;
  const Scenario& scenario_;
  std::optional<web::ControlRoom> room_;
  std::optional<web::Recorder> recorder_;
};

}  // namespace railmesh::cli
