#include <gtest/gtest.h>

#include "tests/web/lines.hpp"
#include "web/server/controls.hpp"
#include "web/server/guard.hpp"

namespace railmesh::web {
namespace {

bool let_in(const HttpRequest& request, std::string_view own_name = "") {
  return refusal(request, own_name).empty();
}

TEST(Guard, only_addresses_localhost_and_our_own_name_reach_the_page) {
  for (const char* host : {"127.0.0.1:8080", "LocalHost:9", "[::1]:8080", "localhost"}) {
    EXPECT_TRUE(let_in({.method = "GET", .host = host})) << host;
  }
  for (const char* host :
       {"", "other.example:8080", "127.0.0.1.example", "localhost.example", "[", "depot"}) {
    EXPECT_FALSE(let_in({.method = "GET", .host = host})) << host;
  }
  EXPECT_TRUE(let_in({.method = "GET", .host = "depot:80"}, "depot"));
}

TEST(Guard, another_site_may_link_to_the_page_and_no_more) {
  HttpRequest request{.method = "GET",
                      .target = "/",
                      .host = "localhost:80",
                      .fetch_site = "cross-site",
                      .fetch_dest = "document"};
  EXPECT_TRUE(let_in(request));
  request.fetch_dest = "iframe";
  EXPECT_FALSE(let_in(request));
  EXPECT_FALSE(
      let_in({.method = "GET", .target = "/state", .host = "localhost:80", .fetch_site = "same-site"}));
  EXPECT_FALSE(
      let_in({.method = "GET", .target = "/state", .host = "localhost:80", .origin = "http://localhost:81"}));
}

TEST(Guard, a_form_cannot_send_a_command) {
  EXPECT_FALSE(let_in({.method = "POST", .host = "localhost", .content_type = "text/plain"}));
  EXPECT_TRUE(let_in({.method = "POST",
                      .host = "localhost",
                      .origin = "http://localhost",
                      .content_type = "application/json"}));
}

TEST(Controls, steps_add_up_and_pause_the_run) {
  Controls controls;
  for (const char* command : {R"({"step": 5})", R"({"step": 2.5})", R"({"speed": 60})"})
    obey(command, one_loop(), controls);
  EXPECT_TRUE(controls.paused);
  EXPECT_EQ(controls.step, 7.5);
  EXPECT_EQ(controls.speed, 60);
}

TEST(Controls, faults_wait_in_a_bounded_queue) {
  const Scenario scenario = one_loop();
  Controls controls;
  const auto jam = [&] { obey(R"({"fault": "point_jam", "target": "P2", "for": 60})", scenario, controls); };
  for (int count = 0; count < 64; ++count) jam();
  EXPECT_EQ(controls.faults[0], (Fault{.kind = FaultKind::point_jam, .target = kP2, .lasts = 60}));
  EXPECT_THROW(jam(), InputError);
}

TEST(Controls, a_bad_command_changes_nothing) {
  const Scenario scenario = one_loop();
  Controls controls;
  for (const char* command :
       {"", "[]", "7", "{}", R"({"speed": 0})", R"({"speed": "fast"})", R"({"step": 1e999})",
        R"({"step": -1})", R"({"paused": 1})", R"({"paused": true, "speed": 2})", R"({"fault": "crash"})",
        R"({"fault": "flood", "target": "P1"})", R"({"fault": "point_jam", "target": "T1"})",
        R"({"fault": "crash", "target": "P1", "fore": 5})",
        R"({"fault": "crash", "target": "P1", "for": -5})"}) {
    EXPECT_THROW(obey(command, scenario, controls), InputError) << command;
  }
  EXPECT_TRUE(!controls.paused && controls.speed == 1 && controls.step == 0 && controls.faults.empty());
}

}  // namespace
}  // namespace railmesh::web
