#pragma once

// The journal of a wiped train, made again from where it stands and what its boxes have on record.

#include <string_view>
#include <variant>

#include "tcc/controller.hpp"

namespace railmesh::tcc {

// A train enters a stage only when it holds all of it, and releases only what it has cleared. So its place
// says what it must still hold, and every box that is not blank has to bear that out. Whatever else the
// boxes have is given up. Returns why not, if the two accounts disagree.
std::variant<Durable, std::string_view> recover(const Config& config, const CommissionTrain& command,
                                                Metres odometer);

}  // namespace railmesh::tcc
