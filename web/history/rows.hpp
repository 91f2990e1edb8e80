#pragma once

// The fields of the rows that a page reads: JSON values with commas between them, in the order in which
// page/rows.js names them. They are written by hand because a day on a long line has half a million.

#include <string>

#include "domain/events.hpp"
#include "protocol/status.hpp"

namespace railmesh::web {

// A JSON string that is also safe inside a <script> element.
std::string json_string(std::string_view text);

// What the cab shows, with places as readings of the page's own odometer for the train.
struct CabView {
  bool go = false;
  bool warning = false;
  bool emergency_brake = false;
  Metres stop_at = 0;
  Envelope permitted;
};

std::string move_fields(const TrainMoved& moved, Metres odometer);
std::string cab_fields(const CabView& cab);
std::string box_fields(const Scenario& scenario, const BoxStatus& status);
std::string train_fields(const Scenario& scenario, const TrainStatus& status);
std::string finding_fields(std::string_view kind, const Finding& finding);

// ["topic", id, time, fields...]
std::string row(std::string_view topic, std::size_t id, Seconds time, std::string_view fields);

// Pages number the boxes first, and then the trains.
std::size_t node_number(const Scenario& scenario, NodeId node);

}  // namespace railmesh::web
