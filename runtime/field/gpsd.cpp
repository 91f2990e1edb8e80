#include "runtime/field/gpsd.hpp"

#include <gps.h>

#include <cmath>
#include <memory>
#include <utility>

#include "runtime/equipment_settings.hpp"

namespace railmesh {
namespace {

// Receivers do not say how often their estimates hold: it may be one sigma, or only half of the time. Nor do
// they know of reflections, so a small estimate is not believed.
constexpr double kEstimateToBound = 4;
constexpr Metres kLeastEstimate = 5;

// From the moment that a fix describes until gpsd reports it, at best.
constexpr Seconds kReceiverDelay = 1;
constexpr Seconds kOldestFix = 3;
constexpr Speed kSpeedMargin = 3;  // what a train may gain in that time

constexpr auto kStopCheck = std::chrono::microseconds(100'000);
constexpr auto kReconnectAfter = std::chrono::seconds(30);

using Duration = std::chrono::duration<double>;

// Not simulated, typed in, or reckoned from other sensors. gpsd leaves the status out for a plain fix.
bool from_satellites(int status) {
  return status == STATUS_NO_FIX || status == STATUS_FIX || status == STATUS_DGPS_FIX ||
         status == STATUS_RTK_FIX || status == STATUS_RTK_FLT || status == STATUS_PPS_FIX;
}

// Without an estimate of its error, a speed and a time, a fix bounds nothing.
std::optional<SatelliteFix> bounded_fix(const gps_data_t& data) {
  const gps_fix_t& fix = data.fix;
  const double estimate = std::fmax(fix.eph, std::hypot(fix.epx, fix.epy));
  const bool usable = (data.set & LATLON_SET) != 0 && fix.mode >= MODE_3D && from_satellites(fix.status) &&
                      fix.time.tv_sec != 0 && estimate > 0 && fix.speed >= 0 &&
                      std::isfinite(estimate + fix.speed + fix.latitude + fix.longitude);
  if (!usable) return std::nullopt;
  return SatelliteFix{{fix.latitude, fix.longitude}, kEstimateToBound * std::max(estimate, kLeastEstimate)};
}

}  // namespace

Gpsd::Gpsd(const std::string& address, Metres reach)
    : reach_(reach), listener_([this, address](const std::stop_token& stop) {
        while (!stop.stop_requested()) {
          listen(stop, address);
          std::this_thread::sleep_for(kStopCheck);
        }
      }) {}

void Gpsd::listen(const std::stop_token& stop, const std::string& address) {
  const auto [host, port] = split_address(address, DEFAULT_GPSD_PORT);
  const auto data = std::make_unique<gps_data_t>();
  if (gps_open(host.c_str(), port.c_str(), data.get()) != 0) return;
  gps_stream(data.get(), WATCH_ENABLE | WATCH_JSON, nullptr);

  // The board's clock may be anything, so a fix's age is judged against the promptest one so far. That
  // exposes fixes that have waited in a buffer.
  Duration least_lag = Duration::max();
  Duration last_stamp{};
  for (auto last_fresh = Clock::now();
       !stop.stop_requested() && Clock::now() - last_fresh < kReconnectAfter;) {
    if (!gps_waiting(data.get(), kStopCheck.count())) continue;
    data->set = 0;
    if (gps_read(data.get(), nullptr, 0) < 0) break;
    const auto fix = bounded_fix(*data);
    const Duration stamp = std::chrono::seconds(data->fix.time.tv_sec) +
                           Duration(1e-9 * static_cast<double>(data->fix.time.tv_nsec));
    if (!fix || std::exchange(last_stamp, stamp) == stamp) continue;

    const auto now = Clock::now();
    const Duration lag = now.time_since_epoch() - stamp;
    least_lag = std::min(least_lag, lag);
    if (lag - least_lag > Duration(kOldestFix)) continue;
    last_fresh = now;
    const std::lock_guard lock(mutex_);
    latest_ = {*fix, data->fix.speed, now - std::chrono::duration_cast<Clock::duration>(lag - least_lag)};
  }
  gps_close(data.get());
}

std::optional<SatelliteFix> Gpsd::poll() {
  const std::lock_guard lock(mutex_);
  const auto report = std::exchange(latest_, std::nullopt);
  if (!report) return std::nullopt;
  const Seconds age = kReceiverDelay + Duration(Clock::now() - report->taken).count();
  if (age > kOldestFix) return std::nullopt;
  return SatelliteFix{report->fix.place, report->fix.error + reach_ + (report->speed + kSpeedMargin) * age};
}

}  // namespace railmesh
