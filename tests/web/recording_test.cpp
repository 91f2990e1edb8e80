#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/web/lines.hpp"
#include "web/history/history_writer.hpp"
#include "web/report/delays.hpp"
#include "web/report/lead_up.hpp"
#include "web/report/recorder.hpp"

namespace railmesh::web {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

nlohmann::json rows_on(const History& history, std::string_view topic) {
  std::string text = "[";
  history.read(0, text, std::string::npos);
  std::ranges::replace(text, '\n', ',');
  nlohmann::json rows = nlohmann::json::array();
  for (const auto& found : nlohmann::json::parse(text + R"(["end"]])")) {
    if (found[0] == topic) rows.push_back(found);
  }
  return rows;
}

TEST(History, a_full_history_keeps_the_last_word_on_each_subject) {
  History history(4);
  history.add(1, 0, "a1");
  for (int time = 1; time <= 5; ++time) history.add(2, time, fmt::format("b{}", time));
  std::string text;
  EXPECT_EQ(history.read(0, text, 100), 6);
  EXPECT_EQ(text, "a1\nb3\nb4\nb5\n");
  EXPECT_EQ(history.since(), 3);
  EXPECT_TRUE(history.has_lost(3));
  EXPECT_FALSE(history.has_lost(4));
  EXPECT_TRUE(history.has_lost(7));
}

TEST(History, a_reader_takes_a_long_history_in_parts) {
  History history(100);
  for (const char* text : {"one", "two", "three"}) history.add(0, 0, text);
  std::string first;
  std::string second;
  history.read(history.read(0, first, 5), second, 5);
  EXPECT_EQ(first, "one\ntwo\n");
  EXPECT_EQ(second, "three\n");
}

TEST(HistoryWriter, the_odometer_follows_constant_acceleration_and_a_meet_is_noted_once) {
  const Scenario scenario = one_loop();
  HistoryWriter writer(scenario, PageKind::simulation, 10'000, 10'000);
  writer.on_event(0, TrainMoved{kT2, {kLee2}, 20, Heading::ba, 0});
  writer.on_event(0, TrainMoved{kT1, {kS1}, 3900, Heading::ab, 0});
  writer.on_event(20, TrainMoved{kT1, {kS1, kLee1}, 0, Heading::ab, 10});
  writer.on_event(25, TrainMoved{kT1, {kLee1}, 50, Heading::ab, 10});
  EXPECT_EQ(rows_on(writer.world(), "move").back().dump(), R"(["move",0,25,[1],50,0,10,150])");
  ASSERT_EQ(rows_on(writer.world(), "note").size(), 1);
  EXPECT_EQ(rows_on(writer.world(), "note")[0][5], "T1 meets T2 at Lee");
}

TEST(HistoryWriter, a_node_stays_down_until_the_last_of_two_crashes_ends) {
  const Scenario scenario = one_loop();
  HistoryWriter writer(scenario, PageKind::simulation, 10'000, 10'000);
  Seconds time = 0;
  for (const bool active : {true, true, false, false})
    writer.on_event(++time, FaultChanged{FaultKind::crash, kP2, active});
  EXPECT_EQ(rows_on(writer.world(), "health").dump(), R"([["health",1,1,["crash"]],["health",1,4,[]]])");
}

TEST(HistoryWriter, a_repeated_status_takes_no_room) {
  const Scenario scenario = one_loop();
  HistoryWriter writer(scenario, PageKind::simulation, 10'000, 10'000);
  BoxStatus status{.box = kP1, .records = {{.train = kT2, .held = {.reserved = {Direction::ba}}}}};
  for (int time = 0; time < 10; ++time, ++status.revision.counter) writer.on_status(time, status);
  ASSERT_EQ(rows_on(writer.details(), "box").size(), 1);
  EXPECT_EQ(rows_on(writer.details(), "box")[0][9][0][0], index(kT2));
}

TEST(HistoryWriter, on_a_deployed_line_statuses_place_trains_and_points) {
  const Scenario scenario = one_loop();
  HistoryWriter writer(scenario, PageKind::deployed_line, 10'000, 10'000);
  TrainStatus train{.train = kT1, .commissioned = true, .segment = kS1, .head = 70, .to_go = kInfinity};
  writer.on_status(1, train);
  EXPECT_EQ(rows_on(writer.world(), "move").size(), 0) << "it is still outside its portal";

  train.links = {{.box = kWest, .held = {.reserved = {Direction::ab}}}};
  writer.on_status(2, train);
  writer.on_status(3, BoxStatus{.box = kP1, .reading = BoxReading{.point = Way{1}}});
  EXPECT_EQ(rows_on(writer.world(), "move").dump(), R"([["move",0,2,[0],70,0,0,0]])");
  EXPECT_EQ(rows_on(writer.world(), "point").dump(),
            R"([["point",0,0,-1],["point",1,0,-1],["point",0,3,1]])");
  EXPECT_EQ(rows_on(writer.world(), "health").front().dump(), R"(["health",0,0,["silent"]])");
  EXPECT_EQ(rows_on(writer.world(), "health").back().dump(), R"(["health",0,3,[]])");
  EXPECT_EQ(rows_on(writer.details(), "cab").size(), 1);
}

// At `head` metres along S2, which it holds.
TrainStatus t2_reports(Metres head, Speed speed) {
  return {.train = kT2,
          .commissioned = true,
          .links = {{.box = kP2, .held = {.reserved = {Direction::none, Direction::none, Direction::ba}}}},
          .segment = kS2,
          .head = head,
          .heading = Heading::ba,
          .speed = speed};
}

TEST(HistoryWriter, a_train_that_is_first_heard_under_way_moves_no_other) {
  const Scenario scenario = one_loop();
  HistoryWriter writer(scenario, PageKind::deployed_line, 10'000, 10'000);
  writer.on_status(30'000, t2_reports(1500, 10));
  EXPECT_EQ(rows_on(writer.world(), "move").dump(), R"([["move",1,30000,[3],1500,1,10,0]])");
}

TEST(HistoryWriter, a_silence_is_noted_and_no_movement_is_made_up_for_it) {
  const Scenario scenario = one_loop();
  HistoryWriter writer(scenario, PageKind::deployed_line, 10'000, 10'000);
  writer.on_status(100, t2_reports(1500, 10));
  writer.set_silent(105, kT2, true);
  writer.on_status(700, t2_reports(1450, 0));

  const nlohmann::json moves = rows_on(writer.world(), "move");
  ASSERT_EQ(moves.size(), 3);
  EXPECT_EQ(moves[1].dump(), R"(["move",1,700,[3],1500,1,10,0])");
  EXPECT_EQ(moves[2].dump(), R"(["move",1,700,[3],1450,1,0,0])");
  EXPECT_EQ(rows_on(writer.world(), "note").dump(),
            R"([["note",0,105,"fault","","T2 falls silent",[1],[],[]],)"
            R"(["note",0,700,"recovery","","T2 is heard again",[1],[],[]]])");
}

TEST(HistoryWriter, a_point_whose_box_loses_its_readings_lies_no_known_way) {
  const Scenario scenario = one_loop();
  HistoryWriter writer(scenario, PageKind::deployed_line, 10'000, 10'000);
  writer.on_status(3, BoxStatus{.box = kP1, .reading = BoxReading{.point = Way{1}}});
  writer.on_status(4, BoxStatus{.box = kP1});
  EXPECT_EQ(rows_on(writer.world(), "point").back().dump(), R"(["point",0,4,-1])");
}

TEST(Rows, a_train_runs_only_while_it_may) {
  const Scenario scenario = one_loop();
  const auto activity = [&](bool go, const Wait& wait) {
    const std::string fields = train_fields(scenario, {.train = kT1, .go = go, .wait = wait});
    return nlohmann::json::parse("[" + fields + "]")[2].get<std::string>();
  };
  EXPECT_EQ(activity(false, {}), "has no permission to go");
  EXPECT_EQ(activity(false, {WaitReason::lock, kP1}), "waits for the lock of P1");
  EXPECT_EQ(activity(true, {WaitReason::lock, kP1}), "runs, and waits for the lock of P1");
  EXPECT_EQ(activity(true, {WaitReason::timetable}), "runs");
}

TEST(Delays, waiting_for_another_train_counts_and_dwelling_does_not) {
  const Scenario scenario = one_loop();
  Delays delays(scenario);
  delays.on_status(5, TrainStatus{.train = kT1, .go = true});
  delays.on_event(270, Called{kT1, 0, false});
  delays.on_status(270, TrainStatus{.train = kT1, .wait = {WaitReason::dwell}});
  delays.on_status(
      300, TrainStatus{.train = kT1, .wait = {WaitReason::reservation, kP2, kS2, Obstacle::train, kT2}});
  delays.on_status(375, TrainStatus{.train = kT1, .go = true});
  delays.on_event(376, Called{kT1, 0, true});
  EXPECT_THAT(delays.table(400).rows[0], ElementsAre("T1", "00:00:00", "00:00:05", "-", "1", "1:16", "Lee",
                                                     "1:15", "1:15: waits for S2, which T2 holds"));
}

TEST(Delays, a_train_whose_computer_is_down_is_kept_waiting_from_when_it_stands) {
  const Scenario scenario = one_loop();
  Delays delays(scenario);
  delays.on_status(5, TrainStatus{.train = kT1, .go = true});
  delays.on_event(30, TrainMoved{kT1, {kS1}, 300, Heading::ab, 20});
  delays.on_event(40, FaultChanged{FaultKind::crash, kT1, true});
  delays.on_event(60, TrainMoved{kT1, {kS1}, 700, Heading::ab, 0});
  delays.on_event(640, FaultChanged{FaultKind::crash, kT1, false});
  const std::vector<std::string> row = delays.table(700).rows[0];
  EXPECT_EQ(row[7], "9:40");
  EXPECT_EQ(row[8], "9:40: its computer is down");
}

TEST(Delays, a_crash_at_a_stop_counts_only_once_the_train_is_due_to_leave) {
  const Scenario scenario = one_loop();
  Delays delays(scenario);
  delays.on_event(200, Called{kT1, 0, false});
  for (const auto& [begins, ends] : {std::pair(210, 220), std::pair(250, 320)}) {
    delays.on_event(begins, FaultChanged{FaultKind::crash, kT1, true});
    delays.on_event(ends, FaultChanged{FaultKind::crash, kT1, false});
  }
  EXPECT_EQ(delays.table(400).rows[0][7], "0:20");
}

TEST(LeadUp, a_chart_has_the_place_s_messages_and_faults_without_repeats) {
  const Scenario scenario = one_loop();
  LeadUp lead_up(scenario);
  const Request request{
      kT1, kP2, {1, 1}, {.claims = {.reserved = {Direction::none, Direction::none, Direction::ab}}}};
  lead_up.add(1, request);
  lead_up.add(2, Request{kT1, kX1, {1, 1}});
  lead_up.add(3, request);
  lead_up.add(4, FaultChanged{FaultKind::crash, kWest, true});
  lead_up.add(5, FaultChanged{FaultKind::box_grants_all, kP2, true});
  lead_up.add(6, Reply{kP2, kT1, {1, 1}, {}, request.wants.claims});

  std::vector<std::string> lines;
  for (const Exchange& line : lead_up.exchanges(7, {"collision", "on S2", 7, {kT1, kT2}, {kS2}})) {
    lines.push_back(fmt::format("{}>{} {}", line.from, line.to, line.text));
  }
  EXPECT_THAT(lines, ElementsAre("T1>P2 v1.1 wants S2", "P2> box_grants_all begins", "P2>T1 v1.1 holds S2",
                                 "> collision: on S2"));
}

TEST(Reports, names_stay_text) {
  const std::string name = "</script><x>\"'";
  Scenario scenario = one_loop();
  scenario.name = scenario.credit = name;
  for (Segment& segment : scenario.network.segments) segment.name = segment.station = name;
  for (Box& box : scenario.network.boxes) box.name = name;
  for (Train& train : scenario.trains) train.name = name;
  const Finding finding{name, name, 1, {kT1}, {kS1}, {kP1}};
  const Summary summary{name, Verdict::unsafe, name, {{name, name}}, {{name, {name}, {{name}}}}};
  const Counterexample story{
      finding, {name}, {{Exchange::Kind::message, name, "B", name}, {Exchange::Kind::note, name, "", name}}};
  Recorder recorder(scenario);
  recorder.on_event(1, Violation{finding});

  for (const std::string& html :
       {findings_report(scenario, summary, {&finding, 1}, {&finding, 1}),
        search_report(scenario, summary, {&story, 1}), recorder.report(summary, 2)}) {
    EXPECT_THAT(html, Not(HasSubstr("<x>")));
    EXPECT_THAT(html, HasSubstr("&lt;/script&gt;&lt;x&gt;&quot;&#39;"));
    EXPECT_THAT(html, HasSubstr(R"(<polyline class="marked")"));
  }
}

}  // namespace
}  // namespace railmesh::web
