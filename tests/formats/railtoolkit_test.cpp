#include "formats/railtoolkit.hpp"

#include "tests/formats/support.hpp"

namespace railmesh {
namespace {

TEST_F(InFolder, rolling_stock_sums_its_vehicles) {
  const TrainType type = read_rolling_stock(put("train.yaml", R"(
trains: [{id: goods, formation: [engine, wagon, wagon]}]
vehicles:
  - {id: engine, vehicle_type: traction unit, length: 15, mass: 80, speed_limit: 90, rotation_mass: 1.1,
     base_resistance: 2, air_resistance: 10, tractive_effort: [[0, 189000], [90, 20000]]}
  - {id: wagon, vehicle_type: freight, length: 10, mass: 20, load_limit: 30, speed_limit: 72, rotation_mass: 1.0,
     base_resistance: 1, air_resistance: 4}
)"));
  EXPECT_EQ(type.length, 35);
  EXPECT_EQ(type.max_speed, from_kmh(72));
  EXPECT_EQ(type.service_brake, 0.225);
  EXPECT_NEAR(type.acceleration, 189000 / (180000 * 128.0 / 120), 1e-9);
  const auto [still, linear, square] = type.traction->resistance;
  EXPECT_NEAR(still + 20 * linear + 400 * square,
              kGravity * (80 * (2 + 10 * 0.87 * 0.87) + 100 * (1 + 4 * 0.72 * 0.72)), 1e-6);
}

}  // namespace
}  // namespace railmesh
