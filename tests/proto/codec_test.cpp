#include "proto/codec.hpp"

#include <cmath>
#include <random>

#include "railmesh/v1/railway.pb.h"
#include "switchbox/daemon/journal_format.hpp"
#include "tests/runtime/support.hpp"

namespace railmesh::wire {
namespace {

template <typename T>
std::optional<T> there_and_back(const T& value) {
  return decode<T>(encode(value), one_loop());
}

const Claims kClaims{{Direction::ab, Direction::none, Direction::both}, Passage{Way{1}, Heading::ba}, Way{0}};
const Wants kWants{kClaims, Heading::ab, {1, 0, 65535}};
const Request kRequest{TrainId{1}, BoxId{3}, {2, 7}, kWants, 12.5};
const Reply kReply{
    BoxId{3}, TrainId{1},         {2, 7}, {4, 1ULL << 40}, kClaims, 0.0, Obstacle::withdrawn, TrainId{0},
    true,     {std::nullopt, 8.5}};
const Record kRecord{TrainId{1}, {2, 7}, kWants, kClaims, 0, true};
const BoxReading kReading{{Sensor{65535, true}, Sensor{3, false}}, Way{0}, RoadState::closed};
const Wait kWait{WaitReason::finished, BoxId{0}, SegmentId{2}, Obstacle::train, TrainId{0}};

TEST(Codec, radio_messages_come_back_as_they_were_sent) {
  EXPECT_EQ(there_and_back(kRequest), kRequest);
  EXPECT_EQ(there_and_back(kReply), kReply);
  EXPECT_EQ(there_and_back(Reply{}), Reply{});
}

TEST(Codec, statuses_come_back_as_they_were_sent) {
  const Status box = BoxStatus{BoxId{3},
                               true,
                               {1, 2},
                               {kRecord},
                               {TrackRule{Direction::ba, true, 3.0}},
                               Action{UINT64_MAX, Track{2}, Direction::ab},
                               CrossingMode::open,
                               kReading,
                               {Way{1}, true},
                               Alarms().set()};
  const Status train = TrainStatus{TrainId{1},  true,
                                   3,           {Link{BoxId{3}, {3, 1}, kWants, kClaims, true, {4.0}}},
                                   {{5, 6}},    true,
                                   true,        true,
                                   7,           SegmentId{2},
                                   8,           9,
                                   Heading::ba, true,
                                   true,        true,
                                   10,          11,
                                   kInfinity,   {12, {{13, 14, 15}}},
                                   kWait,       Alarms().set(1)};
  EXPECT_EQ(there_and_back(NodeStatus{.status = box})->status, box);
  EXPECT_EQ(there_and_back(NodeStatus{.status = train})->status, train);
}

TEST(Codec, readings_and_outputs_come_back_as_they_were_sent) {
  const Reading reading = TrainReading{1, 2, BeaconSighting{BeaconId{3}, 4}, SatelliteFix{{5, 6}, 7}};
  EXPECT_EQ(there_and_back(FieldFrame{.reading = reading})->reading, reading);
  const Envelope envelope{1, {{2, 3, 4}}};
  const Outputs outputs =
      TrainOutputs{true, false, Heading::ab, {true, true, envelope, 5, kWait, 6}, {envelope}};
  EXPECT_EQ(there_and_back(FieldReport{.outputs = outputs})->outputs, outputs);
}

TEST(Codec, every_command_comes_back_as_it_was_sent) {
  const std::vector<Command> commands{SetBlocked{Track{1}, true},
                                      SetLimit{Track{2}, 5.0},
                                      SetLimit{},
                                      SetMode{CrossingMode::closed},
                                      Prepare{{9, Track{1}, Direction::ba}},
                                      Decide{9, true},
                                      Release{},
                                      Withdraw{TrainId{1}},
                                      Fence{TrainId{1}, 4},
                                      CommissionBox{3, {kRecord}},
                                      Hold{},
                                      Resume{},
                                      Cancel{},
                                      Retire{},
                                      Recite{BoxId{2}},
                                      CommissionTrain{5, {}, {{BoxId{1}, kRecord}, {BoxId{2}}}}};
  const auto in_words = [](const Command& command) {
    return std::visit([](const auto& either) { return describe(either); }, command);
  };
  for (const Command& command : commands) {
    EXPECT_EQ(in_words(there_and_back(Order{.command = command}).value().command), in_words(command));
  }
}

TEST(Codec, the_bytes_of_a_request_never_change) {
  using namespace std::string_view_literals;
  const auto bytes = "\x08\x01\x10\x03\x1a\x04\x08\x02\x10\x07\x22\x09\x0a\x07\x0a\x01\x01\x12\x02\x08\x01"sv;
  const Request request{TrainId{1}, BoxId{3}, {2, 7}, {{{Direction::ab}, Passage{Way{1}}}}, 0, Life::unnamed};
  EXPECT_EQ(decode<Request>(bytes, one_loop()), request);
}

TEST(Codec, what_the_line_does_not_have_is_refused) {
  const auto spoilt = [](auto spoil) {
    Request request = kRequest;
    spoil(request);
    return there_and_back(request);
  };
  EXPECT_FALSE(spoilt([](Request& it) { it.train = TrainId{2}; }));
  EXPECT_FALSE(spoilt([](Request& it) { it.box = BoxId{7}; }));
  EXPECT_FALSE(spoilt([](Request& it) { it.wants.claims.flank = Way{kMaxWays}; }));
  EXPECT_FALSE(spoilt([](Request& it) { it.wants.claims.reserved[Track{}] = static_cast<Direction>(4); }));
  EXPECT_FALSE(spoilt([](Request& it) { it.sent = kInfinity; }));
  EXPECT_FALSE(spoilt([](Request& it) { it.sent = NAN; }));
  EXPECT_FALSE(there_and_back(Reply{.limits = {-1.0}}));
  EXPECT_FALSE(decode<Order>("", one_loop())) << "it has no command";
  EXPECT_FALSE(decode<Request>(encode(kRequest) + encode(kRequest), one_loop())) << "it has six tracks";
}

TEST(Codec, a_number_too_large_for_its_member_is_refused_and_not_cut_short) {
  const auto accepted = [](auto change) {
    v1::Request request;
    change(*request.mutable_wants());
    return decode<Request>(request.SerializeAsString(), one_loop()).has_value();
  };
  EXPECT_TRUE(accepted([](v1::Wants& it) { it.add_visits(65535); }));
  EXPECT_FALSE(accepted([](v1::Wants& it) { it.add_visits(65536); }));
  EXPECT_FALSE(accepted([](v1::Wants& it) { it.mutable_claims()->set_flank(256); }));
  EXPECT_FALSE(accepted([](v1::Wants& it) { it.set_passed(static_cast<v1::Heading>(256)); }));
  EXPECT_FALSE(accepted([](v1::Wants& it) { it.set_passed(static_cast<v1::Heading>(-256)); }));
}

TEST(Codec, a_command_for_a_track_that_no_box_has_is_left_for_the_box_to_refuse) {
  EXPECT_TRUE(there_and_back(Order{.command = SetBlocked{Track{kMaxTracks}}}));
  EXPECT_FALSE(there_and_back(Order{.command = SetBlocked{Track{kMaxWays}}}));
  EXPECT_FALSE(there_and_back(Order{.command = Prepare{{1, Track{kMaxTracks}}}}));
}

TEST(Codec, fields_that_make_no_sense_together_are_refused) {
  EXPECT_FALSE(there_and_back(NodeStatus{.status = TrainStatus{.links = {Link{}}}})) << "it has no revision";
  EXPECT_FALSE(there_and_back(Telemetry{.body = PointMoved{BoxId{3}, Way{2}}}));
  EXPECT_FALSE(there_and_back(Telemetry{.body = PointMoved{BoxId{99}, Way{0}}}));
  EXPECT_FALSE(there_and_back(Telemetry{.body = Called{TrainId{0}, 99}}));
  EXPECT_FALSE(there_and_back(switchbox::Durable{.records = {kRecord, kRecord}}));
  EXPECT_FALSE(there_and_back(switchbox::Durable{.records = {kRecord}, .queue = {TrainId{0}}}));
}

TEST(Codec, garbled_bytes_are_refused_or_make_sense) {
  std::mt19937 random(1);
  int refused = 0;
  for (int round = 0; round < 500; ++round) {
    std::string bytes = encode(kReply);
    bytes[random() % bytes.size()] = static_cast<char>(random());
    const auto reply = decode<Reply>(bytes, one_loop());
    refused += reply ? 0 : 1;
    if (reply) {
      EXPECT_EQ(there_and_back(*reply), reply);
    }
  }
  EXPECT_GT(refused, 100);
}

}  // namespace
}  // namespace railmesh::wire
