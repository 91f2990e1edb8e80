#include "runtime/field/gpsd.hpp"

#include <gtest/gtest.h>

#include <future>

#include "tests/runtime/field/loopback_server.hpp"

namespace railmesh {
namespace {

std::string report(int second, double latitude, const std::string& more = R"("mode":3,"eph":4,"speed":20)") {
  return R"({"class":"TPV","time":"2025-06-01T10:00:)" + std::to_string(second) +
         R"(.000Z","lon":-4.5,"lat":)" + std::to_string(latitude) + "," + more + "}\r\n";
}

// Each connection gets the next text, and is then cut.
class Receiver {
 public:
  explicit Receiver(std::vector<std::string> texts) : texts_(std::move(texts)) {}

  // The fix that is left once the client has been through all of them.
  std::optional<SatelliteFix> outcome(Metres reach = 0) {
    Gpsd gpsd(server_.address, reach);
    done_.get_future().wait();
    return gpsd.poll();
  }

 private:
  void serve(int client, const std::stop_token& stop) {
    const std::size_t turn = turns_++;
    if (turn == texts_.size()) done_.set_value();
    std::array<char, 200> watch{};
    if (turn >= texts_.size() || !readable(client, stop) || ::read(client, watch.data(), watch.size()) < 0)
      return;
    ::send(client, texts_[turn].data(), texts_[turn].size(), MSG_NOSIGNAL);
  }

  std::vector<std::string> texts_;
  std::size_t turns_ = 0;
  std::promise<void> done_;
  LoopbackServer server_{[this](int client, const std::stop_token& stop) { serve(client, stop); }};
};

TEST(Gpsd, the_error_covers_the_estimate_the_antenna_and_the_way_run_since) {
  const SatelliteFix fix = Receiver({report(10, 54.1)}).outcome(40).value();
  EXPECT_EQ(fix.place, (Coordinate{54.1, -4.5}));
  EXPECT_GE(fix.error, 4 * 4 + 40 + 20);
}

TEST(Gpsd, a_small_estimate_is_not_believed) {
  EXPECT_GE(Receiver({report(10, 54.1, R"("mode":3,"eph":0.1,"speed":0)")}).outcome().value().error, 20);
}

TEST(Gpsd, only_a_fix_from_satellites_counts) {
  for (int status = 1; status <= 9; ++status) {
    const std::string more = R"("mode":3,"eph":4,"speed":20,"status":)" + std::to_string(status);
    // 5 and 6 are dead reckoning, 7 is a place that was typed in, and 8 is simulated.
    EXPECT_EQ(Receiver({report(10, 54.1, more)}).outcome().has_value(), status < 5 || status > 8) << status;
  }
}

TEST(Gpsd, a_fix_that_bounds_nothing_is_dropped) {
  const std::string text =
      report(10, 54.1, R"("mode":1)") + report(11, 54.1, R"("mode":2,"eph":4,"speed":20)") +
      report(12, 54.1, R"("mode":3,"speed":20)") + report(13, 54.1, R"("mode":3,"eph":4)");
  EXPECT_EQ(Receiver({text}).outcome(), std::nullopt);
}

TEST(Gpsd, a_fix_that_has_waited_in_a_buffer_is_dropped) {
  EXPECT_EQ(Receiver({report(50, 54.1) + report(10, 54.2)}).outcome().value().place.latitude, 54.1);
}

TEST(Gpsd, it_connects_again_after_rubbish_and_a_hang_up) {
  EXPECT_TRUE(Receiver({"{\"class\":\"TPV\",\"lat\":\n\xff\xfe\n", report(10, 54.1)}).outcome());
}

}  // namespace
}  // namespace railmesh
