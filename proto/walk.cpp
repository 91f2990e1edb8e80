#include "proto/walk.hpp"

#include <google/protobuf/arena.h>

#include <cmath>

#include "railmesh/v1/links.pb.h"
#include "railmesh/v1/node.pb.h"

namespace railmesh::wire {
namespace {

namespace pb = google::protobuf;

pb::Message* make_message(std::string_view name, pb::Arena& arena) {
  for (const pb::Descriptor* one_of_each_file :
       {v1::Request::descriptor(), v1::FieldFrame::descriptor(), v1::Order::descriptor()}) {
    if (const pb::Descriptor* type = one_of_each_file->file()->FindMessageTypeByName(std::string(name)))
      return pb::MessageFactory::generated_factory()->GetPrototype(type)->New(&arena);
  }
  fail("the schema has every message that the code names");
}

}  // namespace

std::string Walk::write(std::string_view message, const Visit& visit) {
  pb::Arena arena;
  Walk walk(make_message(message, arena), nullptr, nullptr, false);
  visit(walk);
  return walk.message_->SerializeAsString();
}

bool Walk::read(std::string_view message, std::string_view bytes, const Scenario& scenario,
                const Visit& visit) {
  pb::Arena arena;
  bool sound = true;
  Walk walk(make_message(message, arena), &scenario, &sound, false);
  if (!walk.message_->ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) return false;
  visit(walk);
  return sound;
}

Walk::Slot Walk::slot(const char* name) const {
  const pb::FieldDescriptor* field = message_->GetDescriptor()->FindFieldByName(name);
  require(field != nullptr, "the schema has every field that the code names");
  return {field};
}

bool Walk::present(Slot slot) const {
  return message_->GetReflection()->HasField(*message_, slot.field);
}

std::size_t Walk::items(Slot slot) const {
  return message_->GetReflection()->FieldSize(*message_, slot.field);
}

Walk Walk::nested(Slot slot) {
  const pb::Reflection& access = *message_->GetReflection();
  pb::Message* inner = slot.item < 0 ? access.MutableMessage(message_, slot.field)
                       : reading()   ? access.MutableRepeatedMessage(message_, slot.field, slot.item)
                                     : access.AddMessage(message_, slot.field);
  return {inner, scenario_, sound_, finite_};
}

std::uint64_t Walk::get_whole(Slot slot) {
  const pb::Reflection& access = *message_->GetReflection();
  const auto [field, item] = slot;
  switch (field->cpp_type()) {
    case pb::FieldDescriptor::CPPTYPE_BOOL: return access.GetBool(*message_, field) ? 1 : 0;
    case pb::FieldDescriptor::CPPTYPE_UINT64: return access.GetUInt64(*message_, field);
    case pb::FieldDescriptor::CPPTYPE_ENUM:
      return item < 0 ? access.GetEnumValue(*message_, field)
                      : access.GetRepeatedEnumValue(*message_, field, item);
    default:
      return item < 0 ? access.GetUInt32(*message_, field) : access.GetRepeatedUInt32(*message_, field, item);
  }
}

void Walk::put_whole(Slot slot, std::uint64_t value) {
  const pb::Reflection& access = *message_->GetReflection();
  const auto [field, item] = slot;
  switch (field->cpp_type()) {
    case pb::FieldDescriptor::CPPTYPE_BOOL: return access.SetBool(message_, field, value != 0);
    case pb::FieldDescriptor::CPPTYPE_UINT64: return access.SetUInt64(message_, field, value);
    case pb::FieldDescriptor::CPPTYPE_ENUM:
      return item < 0 ? access.SetEnumValue(message_, field, static_cast<int>(value))
                      : access.AddEnumValue(message_, field, static_cast<int>(value));
    default:
      return item < 0 ? access.SetUInt32(message_, field, value) : access.AddUInt32(message_, field, value);
  }
}

void Walk::copy(Slot slot, double& value) {
  if (!reading()) return message_->GetReflection()->SetDouble(message_, slot.field, value);
  value = message_->GetReflection()->GetDouble(*message_, slot.field);
  check(finite_ ? std::isfinite(value) : !std::isnan(value));
}

void Walk::copy(Slot slot, std::string& value) {
  if (!reading()) return message_->GetReflection()->SetString(message_, slot.field, value);
  value = message_->GetReflection()->GetString(*message_, slot.field);
}

void Walk::copy(Slot slot, Alarms& alarms) {
  std::vector<Alarm> raised = listed(alarms);
  copy(slot, raised);
  if (!reading()) return;
  for (const Alarm alarm : raised) alarms.set(index(alarm));
}

}  // namespace railmesh::wire
