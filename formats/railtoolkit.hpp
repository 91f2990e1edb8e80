#pragma once

// The rolling-stock and running-path files of railtoolkit (https://railtoolkit.org/schema/).

#include <filesystem>
#include <vector>

#include "domain/train.hpp"
#include "formats/yaml.hpp"

namespace railmesh {

// The file's first train, fully loaded. The format has one brake, which serves as both of ours.
TrainType read_rolling_stock(const std::filesystem::path& file);

// The file's first path, from A to B: one segment, joined to nothing, for each stretch.
std::vector<Segment> read_running_path(const std::filesystem::path& file);

// A list of [km/h, newtons], by rising speed.
std::vector<Traction::Effort> read_effort(const yaml::Node& table);

}  // namespace railmesh
