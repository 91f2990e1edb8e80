#pragma once

// An I/O controller's counters start from zero whenever it does, while a journal remembers their old
// values. The tally is a small file that joins the two, so that a daemon sees counters that never restart.

#include <array>
#include <cstdint>
#include <filesystem>
#include <future>
#include <optional>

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

// A missing file is a new tally, and one that is deleted while in use is written again. All of these throw
// FieldTrouble.
class TallyFile {
 public:
  explicit TallyFile(std::filesystem::path file) : file_(std::move(file)) {}

  [[nodiscard]] const std::filesystem::path& path() const { return file_; }

  // As it was last given, which the disk may not have yet.
  const Tally& latest();

  // It is on the disk when this returns.
  void keep(const Tally& changed);

  // Never waits. Returns whether it is on the disk by now; until then, call again in each cycle.
  bool keep_soon(const Tally& changed);

 private:
  [[nodiscard]] bool on_disk() const;

  std::filesystem::path file_;
  std::optional<Tally> latest_;
  std::optional<Tally> written_;  // none while that is in doubt
  std::future<Tally> writing_;
};

}  // namespace railmesh
