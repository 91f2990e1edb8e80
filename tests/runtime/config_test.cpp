#include "runtime/config.hpp"

#include "formats/files.hpp"
#include "runtime/rate_limit.hpp"
#include "runtime/security/fingerprint.hpp"
#include "runtime/security/identity.hpp"
#include "tests/runtime/support.hpp"

namespace railmesh::runtime {
namespace {

class ConfigFile : public InScratchFolder {
 protected:
  Config read(const std::string& text) {
    write_file(folder / "node.yaml", text);
    return read_config(folder / "node.yaml");
  }
  auto reading(const std::string& more) {
    return [=, this] { read("railmesh: 1\nscenario: line.yaml\n" + more); };
  }
};

TEST_F(ConfigFile, reads_back_as_it_was_written) {
  const std::string key = "rq:rM>}U?@Lns47E1%kR.o@n%FcmmsL/@{H8]yf7";
  const Config config{.id = "no: #1",
                      .scenario = "/a b/line.yaml",
                      .journal = "/j.db",
                      .listen = "[::1]:7400",
                      .metrics = "localhost:1",
                      .web = "0.0.0.0:80",
                      .peers = {{"007", {"box:1"}}, {"Süd, 2", {"", key, "/c.yaml"}}},
                      .monitor = Peer{"m:2", key},
                      .zeromq = Peer{"w:3"},
                      .modbus = ModbusSettings{.device = "/dev/tty0", .parity = Parity::even, .stop_bits = 2},
                      .gpsd = "g:4",
                      .gpsd_reach = 2.5,
                      .timetable_zero = 1.7e9,
                      .max_rate = 1e6,
                      .simulated = true,
                      .keys = {"/1", "/2", "/3", "/4", "/5"}};
  EXPECT_EQ(read(config_text(config)), config);
}

TEST_F(ConfigFile, takes_paths_from_its_own_folder) {
  EXPECT_EQ(read("railmesh: 1\nscenario: line.yaml").scenario, folder / "line.yaml");
}

TEST_F(ConfigFile, names_the_line_and_the_remedy_of_a_mistake) {
  EXPECT_THAT(reading("lisen: a:1"), refused_with("node.yaml:3"));
  EXPECT_THAT(reading("lisen: a:1"), refused_with("did you mean \"listen\""));
  for (const std::string address : {"7400", "a:0", "a:65536", "a:1x", "a:", "tcp://a:1"}) {
    EXPECT_THAT(reading("listen: '" + address + "'"), refused_with("host:port")) << address;
  }
  EXPECT_THAT(reading("keys: {certificate: c.pem}"), refused_with("authority"));
  EXPECT_THAT(reading("field: {modbus: {baud: 9600}}"), refused_with("either"));
  EXPECT_THAT(reading("monitor: {address: a:1, curve: short}"), refused_with("40"));
  EXPECT_THAT([&] { read("railmesh: 2\nnovelty: 1"); }, refused_with("newer"));
}

TEST_F(ConfigFile, refuses_modbus_settings_that_would_mean_something_else) {
  const auto modbus = [&](const std::string& keys) { return reading("field: {modbus: {" + keys + "}}"); };
  for (const std::string baud : {"0", "14400", "2000000"})
    EXPECT_THAT(modbus("device: d, baud: " + baud), refused_with("19200, 38400"));
  EXPECT_THAT(modbus("device: d, stop_bits: 3"), refused_with("1 or 2"));
  EXPECT_THAT(modbus("device: d, wheel_pulses: ~"), refused_with("wheel_pulses"));
  for (const char* keys :
       {"device: d, unit: 0", "device: d, unit: 255", "address: 'a:1', unit: 0", "address: 'a:1', unit: 248"})
    EXPECT_THAT(modbus(keys), refused_with("1 to 247")) << keys;
  EXPECT_NO_THROW(modbus("address: 'a:1', unit: 255")());
}

TEST(Loopback, is_only_what_no_other_machine_can_reach) {
  for (const char* address : {"127.0.0.1:1", "127.9.9.9:1", "localhost:1", "[::1]:1"}) {
    EXPECT_TRUE(is_loopback(address)) << address;
  }
  for (const char* address : {"0.0.0.0:1", "[::]:1", "127.0.0.1.example.org:1", "192.0.2.1:1"}) {
    EXPECT_FALSE(is_loopback(address)) << address;
  }
}

TEST(Identity, of_any_text_survives_its_certificate_name) {
  const Identity identity{Role::train, "Zug: 1/ä%"};
  EXPECT_EQ(certificate_uri(identity), "urn:railmesh:train:Zug%3A%201%2F%C3%A4%25");
  EXPECT_EQ(identity_from_uri(certificate_uri(identity)), identity);
  for (const char* uri :
       {"urn:railmesh:king:T1", "urn:railmesh:train", "urn:railmesh:box:%4", "urn:railmesh:box:%4x"}) {
    EXPECT_FALSE(identity_from_uri(uri)) << uri;
  }
}

TEST(Fingerprint, changes_with_the_track_and_the_trains_only) {
  const auto after = [](auto change) {
    Scenario scenario = one_loop();
    change(scenario);
    return track_fingerprint(scenario);
  };
  const std::string usual = track_fingerprint(one_loop());
  EXPECT_EQ(after([](Scenario& it) { it = parse_scenario(scenario_text(it)); }), usual);
  EXPECT_EQ(after([](Scenario& it) { it.faults.emplace_back(); }), usual);
  EXPECT_NE(after([](Scenario& it) { it.network.segments.back().length += 0.01; }), usual);
  EXPECT_NE(after([](Scenario& it) { it.train_types.back().emergency_brake = 1; }), usual);
  EXPECT_NE(after([](Scenario& it) { it.trains.back().stops.pop_back(); }), usual);
}

TEST(RateLimit, admits_a_burst_and_then_only_its_rate) {
  RateLimit limit(2, 3);
  const auto admitted_at = [&](Seconds now) {
    int count = 0;
    while (limit.admit(now)) ++count;
    return count;
  };
  EXPECT_EQ(admitted_at(10), 3);
  EXPECT_EQ(admitted_at(11), 2);
  EXPECT_EQ(admitted_at(1000), 3);
}

}  // namespace
}  // namespace railmesh::runtime
