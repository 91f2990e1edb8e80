#pragma once

// A station's logic, as its file describes it, with every name resolved and every type checked. It never
// changes while the logic runs. docs/logic.md describes the language.

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "domain/errors.hpp"
#include "domain/names.hpp"

namespace railmesh::logic {

enum class TypeId : std::uint16_t {};
enum class InstanceId : std::uint16_t {};  // a process, or a piece of equipment
enum class MemberId : std::uint16_t {};    // within a type
enum class LinkId : std::uint16_t {};      // within a type

// A number is itself, false and true are 0 and 1, and a word is its place in its domain.
using Value = std::uint8_t;
using Values = std::vector<Value>;

// The values that something can have. It starts with the least.
struct Domain {
  enum class Kind : std::uint8_t { boolean, number, word };
  Kind kind = Kind::boolean;
  int least = 0;
  int most = 1;
  std::vector<std::string> words;

  [[nodiscard]] bool has(int value) const { return value >= least && value <= most; }
  [[nodiscard]] int size() const { return most - least + 1; }
  [[nodiscard]] std::string text_of(int value) const;
};

// A process has variables and manual commands, and equipment has readings and controls. The values of each
// role are kept in one list for the whole station.
enum class Role : std::uint8_t { variable, reading, control, command };
inline constexpr std::size_t kRoles = 4;

struct Member {
  std::string name;
  Role role = Role::variable;
  Domain domain;
  bool hidden = false;     // a fact about equipment that no contact reports, so no process can read it
  std::size_t offset = 0;  // among its type's members of this role

  [[nodiscard]] bool is_contact() const { return role == Role::reading && !hidden; }
};

// Every type of process has this variable first.
inline constexpr MemberId kState{0};

// What a type uses. The station says which instances these are.
struct Link {
  std::string name;
  TypeId type{};
  bool many = false;  // any number, and not exactly one
};

struct Expression {
  enum class Kind : std::uint8_t {
    constant,
    own,     // `member` of the instance itself
    linked,  // `member` of the instance behind `link`
    each,    // `member` of the instance that the enclosing `all` or `any` has reached
    all,     // of the instances behind `link`
    any,
    negation,
    conjunction,
    disjunction,
    implication,
    equal,
    unequal,
    less,
    at_most,
    greater,
    at_least,
    plus,
    minus,
  };
  Kind kind = Kind::constant;
  int constant = 1;  // so that a condition which is left out holds
  LinkId link{};
  MemberId member{};
  std::vector<Expression> operands;
};

struct Condition {
  Expression expression;
  std::string text;  // as it was written
};

// To every instance behind the link: a control to equipment, or an automatic command to a process.
struct Send {
  LinkId link{};
  std::size_t what = 0;  // the control's offset, or a place in Type::automatic
  Expression condition;
};

struct Assignment {
  MemberId member{};
  Expression value;
  Expression condition;
};

enum class Ending : std::uint8_t { terminate, go_on, wait };
constexpr auto names(Ending /*unused*/) {
  return words("terminate", "continue", "wait");
}

struct Test;

struct Operation {
  std::string name;  // of its command or state
  Source source;
  std::vector<Test> tests;
  std::vector<Send> sends;
  std::vector<Assignment> assignments;
  Ending ending = Ending::terminate;
};

struct Test {
  Condition condition;
  Operation exception;  // runs in place of the rest if the condition does not hold
};

// Something that equipment can do between two cycles.
struct Move {
  bool due = false;  // punctual equipment does not put it off
  Expression condition;
  std::vector<Assignment> assignments;
};

struct Type {
  std::string name;
  Source source;
  bool is_process = false;
  Table<MemberId, Member> members;
  Table<LinkId, Link> links;

  // The activation table of a process.
  std::vector<Operation> manual;  // by the command's offset
  std::vector<Operation> automatic;
  std::vector<std::optional<Operation>> resume;  // by state

  // Equipment.
  std::vector<std::vector<MemberId>> contradictory;  // one cycle may give one control of each group
  std::vector<Move> moves;
};

enum class Behaviour : std::uint8_t { punctual, slow, random };
constexpr auto names(Behaviour /*unused*/) {
  return words("punctual", "slow", "random");
}

struct Instance {
  std::string name;
  TypeId type{};
  Table<LinkId, std::vector<InstanceId>> links;
  std::array<std::size_t, kRoles> first{};  // where its values begin in the station's lists
  Behaviour behaviour = Behaviour::slow;    // of equipment

  [[nodiscard]] std::size_t slot(Role role, std::size_t offset) const { return first[index(role)] + offset; }
  [[nodiscard]] std::size_t slot(const Member& member) const { return slot(member.role, member.offset); }
};

// Whose value stands at a place in one of the station's lists.
struct Slot {
  InstanceId instance{};
  MemberId member{};
  bool operator==(const Slot&) const = default;
};

struct Requirement {
  enum class Kind : std::uint8_t { always, never, once, possible };
  std::string name;
  std::string about;
  Source source;
  Kind kind = Kind::always;
  Condition condition;
  Condition once;  // these two are for Kind::once, whose `then` is the condition
  Condition until{.expression = {.constant = 0}};
};
constexpr auto names(Requirement::Kind /*unused*/) {
  return words("always", "never", "once", "possible");
}

struct Logic {
  std::string name;
  std::vector<std::string> files;  // its own, then those that it includes
  Table<TypeId, Type> types;
  Table<InstanceId, Instance> instances;
  std::vector<InstanceId> processes;  // these come first among the instances
  std::vector<InstanceId> equipment;
  std::array<std::vector<Slot>, kRoles> slots;
  std::vector<Requirement> requirements;
  Instance station;  // whose conditions the requirements are: its link N leads to instance N

  const Instance& operator[](InstanceId id) const { return instances[id]; }
  const Member& operator[](Slot slot) const { return type_of(slot.instance).members[slot.member]; }
  [[nodiscard]] const Type& type_of(InstanceId id) const { return types[instances[id].type]; }
  [[nodiscard]] const std::vector<Slot>& slots_of(Role role) const { return slots[index(role)]; }

  [[nodiscard]] std::string name_of(Slot slot) const;  // "Barriers.position"
  [[nodiscard]] Values initial(Role role) const;
};

}  // namespace railmesh::logic
