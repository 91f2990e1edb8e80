#pragma once

#include "switchbox/core.hpp"

namespace railmesh::switchbox {

// Carries out an operator's command. Returns why not, and then has changed nothing.
std::string_view obey(const Config& config, Durable& durable, const BoxCommand& command);

}  // namespace railmesh::switchbox
