#include "logic/file/logic_file.hpp"
#include "tests/formats/support.hpp"
#include "verify/logic/advice.hpp"
#include "verify/logic/promela.hpp"
#include "verify/logic/verify_logic.hpp"

namespace railmesh::logic {
namespace {

using testing::HasSubstr;

constexpr std::string_view kSound = R"(railmesh_logic: 1
equipment_types:
  - id: gate
    readings: {position: [up, down]}
    hidden: {worn: boolean}
    controls: [lower, raise]
    contradictory: [lower, raise]
    moves: [{when: lower, assign: {position: down}}]
process_types:
  - id: keeper
    uses: {gate: gate, spares: [gate], mates: [keeper]}
    states: [idle, busy]
    variables: {count: 0..3, late: boolean}
    manual:
      go:
        verify: gate.position is up
        send: [gate.lower, gate.raise if late, mates.help]
        assign: {state: busy, count: count + 1, late: true}
        then: wait
    automatic: {help: terminate}
    resume: {busy: wait}
equipment: [{id: G, type: gate}]
processes: [{id: K, type: keeper, uses: {gate: G, spares: [], mates: []}}]
requirements: [{id: R, always: K.go implies G.worn}]
)";

std::string changed(std::string_view from, std::string_view to) {
  std::string text(kSound);
  return text.replace(text.find(from), from.size(), to);
}

struct Mistake {
  std::string_view from;
  std::string to;
  int line = 0;
  std::string_view says;
};

void expect_refused(std::initializer_list<Mistake> mistakes) {
  for (const Mistake& mistake : mistakes) {
    const std::string refusal = refusal_of([&] { parse_logic(changed(mistake.from, mistake.to)); });
    EXPECT_THAT(refusal, testing::StartsWith("logic.yaml:" + std::to_string(mistake.line) + ": "))
        << mistake.to;
    EXPECT_THAT(refusal, HasSubstr(mistake.says));
  }
}

TEST(LogicReader, names_a_mistake_in_a_condition) {
  const std::string_view test = "gate.position is up";
  expect_refused({
      {test, "gate.position is upp", 16, R"("upp" is no value of gate.position; did you mean "up"?)"},
      {test, "gate.positon is up", 16, R"(did you mean "position"?)"},
      {test, "gates.position is up", 16, R"("gates" is no name that keeper uses)"},
      {test, "gate is up", 16, "cannot stand alone"},
      {test, "gate.position", 16, R"(is one of [up, down]; to make a condition of it)"},
      {test, "gate.position is state", 16, "is one of [up, down], but \"state\" is one of [idle, busy]"},
      {test, "late is 1", 16, "is true or false, but"},
      {test, "count is 4", 16, "can never be 4"},
      {test, "count < 256", 16, "too large"},
      {test, "state < 1", 16, "only on numbers"},
      {test, "count == 1", 16, R"(compare with "is")"},
      {test, "late and", 16, "ends too soon"},
      {test, "(late", 16, "a closing bracket"},
      {test, "late late", 16, "out of place"},
      {test, "''", 16, "ends too soon"},
      {test, std::string(500, '('), 16, "more than 400 words"},
      {test, "spares.position is up", 16, R"(put "all" or "any" before it)"},
      {test, "all gate.position is up", 16, "reads no list"},
      {test, "all (mates.late or spares.position is up)", 16, "a second list"},
      {test, "all any mates.late", 16, "inside another"},
  });
}

TEST(LogicReader, lets_a_process_read_only_what_it_could_know) {
  expect_refused({{"gate.position is up", "gate.worn", 16, "hidden from processes"},
                  {"gate.position is up", "gate.lower", 16, "can only send"},
                  {"gate.position is up", "go", 16, "is a manual command"},
                  {"always: K.go", "possible: K.go", 24, "is a manual command"},
                  {"hidden: {worn: boolean}", "uses: {boss: keeper}", 5, "no type of equipment"}});
}

TEST(LogicReader, names_a_mistake_in_a_type) {
  expect_refused({
      {"gate.lower,", "lower,", 17, "say where lower goes"},
      {"gate.lower,", "gate.position,", 17, "no control of gate"},
      {"mates.help", "mates.go", 17, "no automatic command of keeper"},
      {"state: busy", "state: true", 18, "put one of [idle, busy] there"},
      {"state: busy", "go: true", 18, "no variable of keeper"},
      {"late: true", "late: count", 18, "give both the same type"},
      {"then: wait", "then: sleep", 19, "terminate, continue, wait"},
      {"{busy: wait}", "{bussy: wait}", 21, R"(did you mean "busy"?)"},
      {"0..3", "3..0", 13, "a range within 0..255"},
      {"0..3", "0..256", 13, "a range within 0..255"},
      {"late: boolean", "late: [true, false]", 13, R"(write "boolean")"},
      {"late: boolean", "state: boolean", 13, "used twice"},
      {"[idle, busy]", "[idle, idle]", 12, "used twice"},
      {"[idle, busy]", "[]", 12, "empty"},
      {"[idle, busy]", "[idle, not]", 12, "conditions use that word"},
      {"contradictory: [lower, raise]", "contradictory: [lower]", 7, "two controls"},
      {"when: lower,", "when: lower, may: raise,", 8, "exactly one"},
      {"{position: down}", "{lower: true}", 8, "no reading or hidden value"},
  });
}

TEST(LogicReader, names_a_mistake_in_a_station) {
  expect_refused({
      {"railmesh_logic: 1", "railmesh_logic: 2", 1, "install a newer railmesh"},
      {"railmesh_logic: 1", "name: x", 1, "a logic starts with"},
      {"id: G,", "id: K,", 22, "used twice"},
      {"id: G,", "id: 12,", 22, "put a letter in it"},
      {"id: G,", "id: G 1,", 22, "use one word"},
      {"type: gate}", "type: keeper}", 22, "no type of equipment"},
      {"gate: G,", "gate: K,", 23, "K has the type keeper"},
      {"gate: G,", "gate: [],", 23, "name exactly one"},
      {"spares: [],", "", 23, "or [] for none"},
      {"spares: [],", "spares: [G, G],", 23, "listed twice"},
      {"id: R,", "id: termination,", 24, "built-in"},
      {"always: K.go", "once: K.go", 24, R"("then" is missing)"},
      {"always: K.go", "until: K.late, always: K.go", 24, R"(only with "once")"},
      {"always: K.go", "never: K.late, always: K.go", 24, "exactly one"},
      {"always: K.go", "always: go", 24, "cannot stand alone"},
  });
}

TEST(LogicReader, whatever_letter_is_lost_the_logic_is_refused_or_runs) {
  std::size_t refused = 0;
  for (std::size_t at = 0; at < kSound.size(); ++at) {
    const std::string refusal = refusal_of([&] {
      const Logic logic = parse_logic(std::string(kSound).erase(at, 1));
      verify_logic(logic);
      promela_text(logic);
    });
    if (refusal == "accepted") continue;
    EXPECT_THAT(refusal, testing::StartsWith("logic.yaml:"));
    ++refused;
  }
  EXPECT_GT(refused, kSound.size() / 2);
}

using LogicFiles = InFolder;

TEST_F(LogicFiles, a_mistake_in_an_included_file_is_named_there) {
  put("types.yaml", "railmesh_logic: 1\nprocess_types:\n  - {id: a, states: [x], resume: {y: wait}}\n");
  put("whole.yaml", kSound);
  const auto including = [&](const std::string& name) {
    return refusal_of([&] { read_logic(put("station.yaml", "railmesh_logic: 1\ninclude: " + name)); });
  };
  EXPECT_THAT(including("types.yaml"), HasSubstr(R"(types.yaml:3: "y" is no state of a)"));
  EXPECT_THAT(including("[types.yaml, types.yaml]"), HasSubstr("included twice"));
  EXPECT_THAT(including("whole.yaml"), HasSubstr("holds only types"));
  EXPECT_THAT(including("station.yaml"), HasSubstr("holds only types"));
  EXPECT_THAT(including("none.yaml"), HasSubstr("station.yaml:2: there is no file"));
}

TEST_F(LogicFiles, a_scenario_that_speaks_of_a_logic_is_none) {
  EXPECT_FALSE(is_logic_file(put("line.yaml", "railmesh: 1\nname: railmesh_logic\n")));
  EXPECT_TRUE(is_logic_file(put("logic.yaml", kSound)));
  EXPECT_TRUE(is_logic_file(put("headless.yaml", "process_types: []")));
}

TEST(LogicAdvice, points_out_what_is_never_used) {
  const auto advice = [](std::string_view from, std::string_view to) {
    std::string all;
    for (const Finding& finding : advice_on(parse_logic(changed(from, to)))) all += finding.text;
    return all;
  };
  EXPECT_EQ(advice("", ""), "");
  EXPECT_EQ(advice("gate.lower, ", ""), "no operation sends the control lower of gate (logic.yaml:3)");
  EXPECT_THAT(advice(", mates.help", ""), HasSubstr("sends the command help"));
  EXPECT_THAT(advice(", late: true", ""), HasSubstr("assigns the variable late"));
  EXPECT_THAT(advice("state: busy", "state: idle"), HasSubstr("leads to the state busy"));
  EXPECT_THAT(advice("moves:", "#"), HasSubstr("G never changes"));
  EXPECT_THAT(advice("requirements:", "#"), HasSubstr("add requirements"));
}

}  // namespace
}  // namespace railmesh::logic
