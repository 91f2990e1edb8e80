#pragma once

#include <gmock/gmock.h>

#include <filesystem>

#include "formats/scenario_file.hpp"

namespace railmesh {

inline const std::filesystem::path kSamples = "tests/release/format-1";

// Boxes J1, X1, P1, P2 and J2 are 1 to 5, and trains T1 and T2 are 0 and 1.
inline const Scenario& one_loop() {
  static const Scenario scenario = read_scenario(kSamples / "line.yaml");
  return scenario;
}

class InScratchFolder : public testing::Test {
 protected:
  InScratchFolder() {
    std::string name = std::filesystem::temp_directory_path() / "railmesh-test-XXXXXX";
    folder = mkdtemp(name.data());
  }
  ~InScratchFolder() override { std::filesystem::remove_all(folder); }

  std::filesystem::path folder;
};

inline auto refused_with(const std::string& words) {
  return testing::ThrowsMessage<InputError>(testing::HasSubstr(words));
}

}  // namespace railmesh
