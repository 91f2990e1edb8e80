#pragma once

// Copies a plain value into a protobuf message, or out of one. Each struct lists its members once, in an
// overload of fields(), and that list serves both ways:
//
//   void fields(Copy<v1::Version> copy, Version& it) {
//     copy(FIELD(epoch), it.epoch);
//     copy(FIELD(sequence), it.sequence);
//   }
//
// This header brings in protoc's, which are slow to compile. Include it only to write such a list.

#include "proto/codec.hpp"
#include "proto/scalars.hpp"

// The accessors that protoc made for the field `name`. No field has all four; Copy calls those that fit.
#define FIELD(name)                                                                                         \
  Accessors(                                                                                                \
      [](auto& message, auto... item) -> decltype(message.name(item...)) { return message.name(item...); }, \
      [](auto& message) -> decltype(message.has_##name()) { return message.has_##name(); },                 \
      [](auto& message, auto value) { message.set_##name(std::move(value)); },                              \
      [](auto& message) -> auto& { return *message.mutable_##name(); })

namespace railmesh::wire {

template <typename Get, typename Has, typename Set, typename Open>
struct Accessors {
  Get get;
  Has has;
  Set set;
  Open open;
};

template <typename Wire>
concept IsMessage = std::derived_from<Wire, google::protobuf::Message>;

template <typename Message>
class Copy;

// Copies the items of a repeated field. `Wire` is their type, since protoc keeps every list of enums as ints.
template <typename Wire, typename Items, typename List>
void copy_items(const Pass& pass, Items& items, List& list) {
  int next = 0;
  for (auto& value : list) {
    if (pass.reading() && next == items.size()) return;
    if constexpr (IsMessage<Wire>) {
      fields(Copy<Wire>(pass, pass.reading() ? items[next++] : *items.Add()), value);
    } else {
      Wire wire = pass.reading() ? static_cast<Wire>(items[next++]) : Wire{};
      convert(pass, wire, value);
      if (!pass.reading()) items.Add(std::move(wire));
    }
  }
}

template <typename Wire, typename Items, typename T>
void copy_list(const Pass& pass, Items& items, std::vector<T>& list) {
  if (pass.reading()) list.resize(items.size());
  copy_items<Wire>(pass, items, list);
}

// If fewer items come in, the rest keep their defaults.
template <typename Wire, typename Items, typename T, std::size_t size>
void copy_list(const Pass& pass, Items& items, std::array<T, size>& list) {
  pass.check(std::cmp_less_equal(items.size(), size));
  copy_items<Wire>(pass, items, list);
}

template <typename Wire, typename Items>
void copy_list(const Pass& pass, Items& items, Alarms& alarms) {
  std::vector<Alarm> raised = listed(alarms);
  copy_list<Wire>(pass, items, raised);
  if (pass.line() == nullptr) return;
  for (const Alarm alarm : raised) alarms.set(index(alarm));
}

template <typename Message>
class Copy : public Pass {
 public:
  Copy(const Pass& pass, Message& message) : Pass(pass), message_(message) {}

  template <typename Field, typename T>
  void operator()(Field field, T& value) const {
    if constexpr (requires { field.get(message_, 0); }) {
      copy_list<std::decay_t<decltype(field.get(message_, 0))>>(*this, field.open(message_), value);
    } else {
      static_assert(
          IsMessage<WireOf<Field>> || !requires { field.has(message_); },
          "an optional field needs a std::optional");
      single(field, value);
    }
  }

  template <typename Field, typename T>
  void operator()(Field field, std::optional<T>& value) const {
    if (reading() && field.has(message_)) value.emplace();
    if (value) single(field, *value);
  }

  // NaN is always refused. Here infinity is too.
  template <typename Field, typename T>
  void finite(Field field, T& value) const {
    Copy strict = *this;
    strict.refuses_infinity = true;
    strict(field, value);
  }

  // One field of a oneof for each alternative, in their order. A message with none of them is refused.
  template <typename... Cases, typename... Fields>
  void one_of(std::variant<Cases...>& value, Fields... field) const {
    check((alternative<Cases>(field, value) || ...));
  }

 private:
  template <typename Field>
  using WireOf = std::decay_t<decltype(std::declval<Field>().get(std::declval<Message&>()))>;

  template <typename Field, typename T>
  void single(Field field, T& value) const {
    using Wire = WireOf<Field>;
    if constexpr (IsMessage<Wire>) {
      fields(Copy<Wire>(*this, field.open(message_)), value);
    } else {
      Wire wire = field.get(message_);
      convert(*this, wire, value);
      if (!reading()) field.set(message_, std::move(wire));
    }
  }

  template <typename Case, typename Field, typename Variant>
  [[nodiscard]] bool alternative(Field field, Variant& value) const {
    const bool chosen = reading() ? field.has(message_) : std::holds_alternative<Case>(value);
    if (chosen) single(field, reading() ? value.template emplace<Case>() : std::get<Case>(value));
    return chosen;
  }

  Message& message_;
};

template <typename Message, typename T>
Codec<T> codec_through() {
  const auto write = [](const T& value) {
    Message message;
    fields(Copy<Message>(Pass(), message), const_cast<T&>(value));  // a pass that writes leaves it alone
    return message.SerializeAsString();
  };
  const auto read = [](std::string_view bytes, const Scenario& scenario) -> std::optional<T> {
    Message message;
    if (!message.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) return std::nullopt;
    T value{};
    bool sound = true;
    fields(Copy<Message>(Pass(scenario, sound), message), value);
    if (!sound) return std::nullopt;
    return value;
  };
  return {write, read};
}

// The parts of railway.proto that the other schemas and the journals use.
void fields(Copy<v1::Version> copy, Version& it);
void fields(Copy<v1::BoxReading> copy, BoxReading& it);
void fields(Copy<v1::BoxOutputs> copy, BoxOutputs& it);
void fields(Copy<v1::TrainReading> copy, TrainReading& it);
void fields(Copy<v1::TrainOutputs> copy, TrainOutputs& it);
void fields(Copy<v1::Record> copy, Record& it);
void fields(Copy<v1::TrackRule> copy, TrackRule& it);
void fields(Copy<v1::Action> copy, Action& it);
void fields(Copy<v1::BoxStatus> copy, BoxStatus& it);
void fields(Copy<v1::Link> copy, Link& it);
void fields(Copy<v1::TrainStatus> copy, TrainStatus& it);
void fields(Copy<v1::BoxCommand> copy, BoxCommand& it);
void fields(Copy<v1::TrainCommand> copy, TrainCommand& it);

}  // namespace railmesh::wire
