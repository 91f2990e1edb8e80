// No field of the schema and no member of a struct is left out of the codec. The tests find both for
// themselves, so a new one needs no line here.

#include <google/protobuf/text_format.h>

#include <random>
#include <set>

#include "railmesh/v1/links.pb.h"
#include "railmesh/v1/node.pb.h"
#include "switchbox/daemon/journal_format.hpp"
#include "tcc/daemon/journal_format.hpp"
#include "tests/runtime/support.hpp"

namespace railmesh::wire {
namespace {

namespace pb = google::protobuf;
using Field = pb::FieldDescriptor;

// The plain values in a type, with one item for each list and every alternative of each variant.
template <typename T>
int leaves_of();

// Stands for a member of any type in a list of initialisers, and counts its leaves.
struct AnyMember {
  int* leaves;

  template <typename T>
  operator T() const {
    *leaves += leaves_of<T>();
    return T{};
  }
};

template <typename T, typename... Members>
void initialise_every_member(AnyMember next, Members... members) {
  if constexpr (requires { T{members..., next}; }) {
    initialise_every_member<T>(next, members..., next);
  } else {
    [[maybe_unused]] const T value{members...};
  }
}

template <typename... Cases>
int leaves_of_cases(const std::variant<Cases...>& /*unused*/) {
  return (leaves_of<Cases>() + ...);
}

template <typename T>
int leaves_of() {
  if constexpr (requires { typename T::value_type; }) {
    return leaves_of<typename T::value_type>();
  } else if constexpr (requires { leaves_of_cases(T{}); }) {
    return leaves_of_cases(T{});
  } else if constexpr (std::is_aggregate_v<T>) {
    int leaves = 0;
    initialise_every_member<T>(AnyMember{&leaves});
    return leaves;
  } else {
    return 1;
  }
}

std::vector<const Field*> leaves_of(const pb::Descriptor& type) {
  std::vector<const Field*> leaves;
  for (int i = 0; i < type.field_count(); ++i) {
    const Field* field = type.field(i);
    if (field->message_type() == nullptr) {
      leaves.push_back(field);
    } else {
      std::ranges::copy(leaves_of(*field->message_type()), std::back_inserter(leaves));
    }
  }
  return leaves;
}

// A message as text, with one item in each list and one field of each oneof. Most fit the line.
std::string random_text(const pb::Descriptor& type, std::mt19937& random) {
  std::string text;
  const std::size_t choice = random();
  for (int i = 0; i < type.field_count(); ++i) {
    const Field& field = *type.field(i);
    const pb::OneofDescriptor* oneof = field.real_containing_oneof();
    if (oneof != nullptr && oneof->field(choice % oneof->field_count()) != &field) continue;
    text += field.name() + ": ";
    switch (field.cpp_type()) {
      case Field::CPPTYPE_MESSAGE: text += "{" + random_text(*field.message_type(), random) + "}"; break;
      case Field::CPPTYPE_STRING: text += "'" + std::to_string(random()) + "'"; break;
      case Field::CPPTYPE_DOUBLE: text += std::to_string(random()) + ".5"; break;
      case Field::CPPTYPE_ENUM: text += std::to_string(random() % field.enum_type()->value_count()); break;
      default: text += std::to_string(random() % 2);
    }
    text += " ";
  }
  return text;
}

// Notes the fields that are set, and cuts each list to one item, since an array comes back at its full size.
void note_and_trim(pb::Message& message, std::set<const Field*>& noted) {
  const pb::Reflection& access = *message.GetReflection();
  std::vector<const Field*> set;
  access.ListFields(message, &set);
  for (const Field* field : set) {
    noted.insert(field);
    while (field->is_repeated() && access.FieldSize(message, field) > 1) access.RemoveLast(&message, field);
    if (field->message_type() == nullptr) continue;
    note_and_trim(field->is_repeated() ? *access.MutableRepeatedMessage(&message, field, 0)
                                       : *access.MutableMessage(&message, field),
                  noted);
  }
}

using RoundTrip = std::optional<std::string> (*)(const std::string& bytes);

void expect_every_field_back(pb::Message& message, RoundTrip round_trip) {
  std::mt19937 random(1);
  std::set<const Field*> came_back;
  for (int round = 0; round < 400; ++round) {
    ASSERT_TRUE(pb::TextFormat::ParseFromString(random_text(*message.GetDescriptor(), random), &message));
    const std::string sent = message.DebugString();
    const auto bytes = round_trip(message.SerializeAsString());
    if (!bytes) continue;
    ASSERT_TRUE(message.ParseFromString(*bytes));
    note_and_trim(message, came_back);
    ASSERT_EQ(message.DebugString(), sent);
  }
  for (const Field* field : leaves_of(*message.GetDescriptor()))
    EXPECT_TRUE(came_back.contains(field)) << field->full_name() << " was in no message that was accepted";
}

template <typename T, typename Message>
void expect_whole() {
  SCOPED_TRACE(Message::descriptor()->name());
  EXPECT_EQ(leaves_of<T>(), std::ssize(leaves_of(*Message::descriptor())))
      << "a struct has a member that the schema lacks, or the other way round";
  Message message;
  expect_every_field_back(message, [](const std::string& bytes) -> std::optional<std::string> {
    const auto value = decode<T>(bytes, one_loop());
    if (!value) return std::nullopt;
    return encode(*value);
  });
}

TEST(Codec, nothing_is_left_out_on_the_radio) {
  expect_whole<Request, v1::Request>();
  expect_whole<Reply, v1::Reply>();
}

TEST(Codec, nothing_is_left_out_for_operators) {
  expect_whole<NodeStatus, v1::NodeStatus>();
  expect_whole<Order, v1::Order>();
  expect_whole<OrderResult, v1::OrderResult>();
  expect_whole<LogQuery, v1::LogQuery>();
  expect_whole<CommandLog, v1::CommandLog>();
}

TEST(Codec, nothing_is_left_out_on_the_field_link_or_in_telemetry) {
  expect_whole<FieldFrame, v1::FieldFrame>();
  expect_whole<FieldReport, v1::FieldReport>();
  expect_whole<Telemetry, v1::Telemetry>();
  expect_whole<Receipt, v1::Receipt>();
}

TEST(Codec, nothing_is_left_out_of_a_journal) {
  expect_whole<switchbox::Durable, v1::BoxJournal>();
  expect_whole<tcc::Durable, v1::TrainJournal>();
}

}  // namespace
}  // namespace railmesh::wire
