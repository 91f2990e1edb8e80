#pragma once

// An I/O controller's counters start from zero whenever it does, while a journal remembers their old
// values. The tally is a small file that joins the two, so that a daemon sees counters that never restart.

#include <array>
#include <cstdint>
#include <filesystem>

#include "firmware/registers.hpp"

namespace railmesh {

// Passages for each way, or the odometer in the first.
using Counters = std::array<std::uint64_t, firmware::kWays>;

struct Tally {
  firmware::Register token = 0;  // a controller that shows it has counted without a break; 0: none yet
  bool at_rest = true;           // false while the counters may be ahead of `totals`
  Counters offsets{};            // added to the controller's
  Counters totals{};
  bool operator==(const Tally&) const = default;
};

// For a controller that shows another token. It goes on from the totals.
Tally carried_over(Tally tally, firmware::Register shown_token, const Counters& counters);

// A missing file is a new tally. Both throw FieldTrouble.
Tally load_tally(const std::filesystem::path& file);
void save_tally(const std::filesystem::path& file, const Tally& tally);

}  // namespace railmesh
