#include "logic/file/expressions.hpp"

#include <fmt/format.h>

#include "formats/text.hpp"
#include "logic/file/naming.hpp"

namespace railmesh::logic {
namespace {

using Operator = Expression::Kind;

// This also bounds how deep an expression nests, and so every recursion over one.
constexpr std::size_t kMaxTokens = 400;

struct Typed {
  Expression expression;
  Domain domain;
  std::string text;  // for messages
};

const Domain kAnyNumber{Domain::Kind::number, -1'000'000, 1'000'000};

std::string described(const Domain& domain) {
  switch (domain.kind) {
    case Domain::Kind::boolean: return "true or false";
    case Domain::Kind::number: return "a number";
    case Domain::Kind::word: return fmt::format("one of [{}]", fmt::join(domain.words, ", "));
  }
  fail("every kind of value is described");
}

std::string_view remedy_for_sign(char sign) {
  switch (sign) {
    case '=': return R"(compare with "is")";
    case '!': return R"(write "not" or "is not")";
    case '&':
    case ',': return R"(join conditions with "and" or "or")";
    case '|': return R"(write "or")";
    default: return "remove it";
  }
}

std::vector<std::string_view> tokens_of(const yaml::Node& node) {
  std::vector<std::string_view> tokens;
  for (std::string_view rest = trimmed(node.text()); !rest.empty();) {
    std::size_t length = rest[0] == '-' ? 0 : std::ranges::find_if_not(rest, is_name_letter) - rest.begin();
    if (length == 0) {
      if (std::string_view("().+-<>").find(rest[0]) == std::string_view::npos) {
        const std::string sign = unprintable_at(rest) ? "a control character" : in_quotes(rest.substr(0, 1));
        node.refuse(fmt::format("{} has no meaning here; {}", sign, remedy_for_sign(rest[0])));
      }
      length = rest.starts_with("<=") || rest.starts_with(">=") ? 2 : 1;
    }
    if (tokens.size() == kMaxTokens)
      node.refuse(fmt::format("this has more than {} words and signs; split it", kMaxTokens));
    tokens.push_back(rest.substr(0, length));
    rest = trimmed(rest.substr(length));
  }
  return tokens;
}

// From the loosest to the tightest: implies, or, and, not, all and any, comparisons, + and -.
class Parser {
 public:
  Parser(const yaml::Node& node, const Scope& scope) : node_(node), scope_(scope), tokens_(tokens_of(node)) {}

  Condition condition() {
    Expression expression = truth(implication());
    finish();
    return {std::move(expression), text_from(0)};
  }

  Send send() {
    const std::string_view name = take_name("something like barriers.lower");
    if (!accept("."))
      node_.refuse(fmt::format(R"(say where {0} goes, with a name from "uses": NAME.{0})", name));
    Send send{link_named(name)};
    const Type& to = scope_.types[scope_.own.links[send.link].type];
    const std::string_view what = take_name("a control or a command");
    if (to.is_process) {
      send.what = place_named(to.automatic, what, node_, "automatic command of " + to.name);
    } else {
      const auto is_control = [](const Member& member) { return member.role == Role::control; };
      const auto id = MemberId(place_named(to.members, what, node_, "control of " + to.name, is_control));
      send.what = to.members[id].offset;
    }
    send.condition = proviso();
    return send;
  }

  Assignment assignment(MemberId id) {
    const Member& member = scope_.own.members[id];
    const Typed target{.domain = member.domain, .text = member.name};
    Typed value = member.domain.kind == Domain::Kind::word ? word_for(target) : implication();
    check_match(target, value);
    return {id, std::move(value.expression), proviso()};
  }

 private:
  [[nodiscard]] std::string_view peek(std::size_t ahead = 0) const {
    return next_ + ahead < tokens_.size() ? tokens_[next_ + ahead] : "";
  }

  bool accept(std::string_view token) {
    if (!same_word(peek(), token)) return false;
    ++next_;
    return true;
  }

  [[noreturn]] void refuse_next(std::string_view wanted) const {
    const std::string whole = in_quotes(trimmed(node_.text()));
    if (peek().empty()) node_.refuse(fmt::format("{} ends too soon; add {}", whole, wanted));
    node_.refuse(fmt::format("{} is out of place in {}; put {} there", in_quotes(peek()), whole, wanted));
  }

  void finish() const {
    if (!peek().empty()) refuse_next(R"("and", "or" or nothing)");
  }

  std::string_view take_name(std::string_view wanted) {
    if (peek().empty() || peek() == "-" || !is_name_letter(peek()[0]) || is_keyword(peek()))
      refuse_next(wanted);
    return tokens_[next_++];
  }

  // On one line, however it was laid out.
  [[nodiscard]] std::string text_from(std::size_t first) const {
    std::string text(tokens_[first]);
    for (std::size_t at = first + 1; at < next_; ++at) {
      if (tokens_[at].data() != tokens_[at - 1].data() + tokens_[at - 1].size()) text += ' ';
      text += tokens_[at];
    }
    return text;
  }

  Expression proviso() {
    Expression condition = accept("if") ? truth(implication()) : Expression{};
    finish();
    return condition;
  }

  [[nodiscard]] Expression as(Domain::Kind kind, Typed typed, std::string_view remedy) const {
    if (typed.domain.kind != kind)
      node_.refuse(fmt::format("{} is {}; {}", in_quotes(typed.text), described(typed.domain), remedy));
    return std::move(typed.expression);
  }

  [[nodiscard]] Expression truth(Typed typed) const {
    return as(Domain::Kind::boolean, std::move(typed), R"(to make a condition of it, compare it with "is")");
  }

  [[nodiscard]] Expression number(Typed typed) const {
    return as(Domain::Kind::number, std::move(typed), "use +, -, < and > only on numbers");
  }

  void check_match(const Typed& one, const Typed& other) const {
    if (one.domain.kind != other.domain.kind || one.domain.words != other.domain.words) {
      node_.refuse(fmt::format("{} is {}, but {} is {}; give both the same type", in_quotes(one.text),
                               described(one.domain), in_quotes(other.text), described(other.domain)));
    }
    if (other.expression.kind == Operator::constant && !one.domain.has(other.expression.constant)) {
      node_.refuse(fmt::format("{} can never be {}; use a number from {} to {}, or widen its range",
                               in_quotes(one.text), other.text, one.domain.least, one.domain.most));
    }
  }

  template <typename... Operands>
  [[nodiscard]] Typed made(Operator kind, std::size_t first, Operands... operands) const {
    const bool is_sum = kind == Operator::plus || kind == Operator::minus;
    Typed typed{{.kind = kind}, is_sum ? kAnyNumber : Domain{}, text_from(first)};
    (typed.expression.operands.push_back(std::move(operands)), ...);
    return typed;
  }

  // `left`, which began at token `first`, and what `parse` reads next.
  Typed joined(Operator kind, std::size_t first, Typed left, Typed (Parser::*parse)()) {
    Expression one = truth(std::move(left));
    Expression other = truth((this->*parse)());
    return made(kind, first, std::move(one), std::move(other));
  }

  Typed implication() {
    const std::size_t first = next_;
    Typed left = disjunction();
    if (!accept("implies")) return left;
    return joined(Operator::implication, first, std::move(left), &Parser::implication);
  }

  Typed disjunction() {
    const std::size_t first = next_;
    Typed left = conjunction();
    while (accept("or")) left = joined(Operator::disjunction, first, std::move(left), &Parser::conjunction);
    return left;
  }

  Typed conjunction() {
    const std::size_t first = next_;
    Typed left = negation();
    while (accept("and")) left = joined(Operator::conjunction, first, std::move(left), &Parser::negation);
    return left;
  }

  Typed negation() {
    const std::size_t first = next_;
    if (accept("not")) return made(Operator::negation, first, truth(negation()));
    if (accept("all")) return quantified(Operator::all, first);
    if (accept("any")) return quantified(Operator::any, first);
    return comparison();
  }

  Typed quantified(Operator kind, std::size_t first) {
    if (quantifying_) node_.refuse(R"(one "all" or "any" stands inside another; write them side by side)");
    quantifying_ = true;
    Typed typed = made(kind, first, truth(negation()));
    if (!list_) {
      node_.refuse(fmt::format(R"({} reads no list from "uses"; remove {})", in_quotes(typed.text),
                               in_quotes(tokens_[first])));
    }
    typed.expression.link = *std::exchange(list_, std::nullopt);
    quantifying_ = false;
    return typed;
  }

  Typed comparison() {
    constexpr std::array<std::pair<std::string_view, Operator>, 4> kOrders{{{"<", Operator::less},
                                                                            {"<=", Operator::at_most},
                                                                            {">", Operator::greater},
                                                                            {">=", Operator::at_least}}};
    const std::size_t first = next_;
    Typed left = sum();
    if (accept("is")) {
      const Operator kind = accept("not") ? Operator::unequal : Operator::equal;
      Typed right = left.domain.kind == Domain::Kind::word ? word_for(left) : sum();
      check_match(left, right);
      return made(kind, first, std::move(left.expression), std::move(right.expression));
    }
    const auto* const order = std::ranges::find(kOrders, peek(), &decltype(kOrders)::value_type::first);
    if (order == kOrders.end()) return left;
    ++next_;
    Expression one = number(std::move(left));
    return made(order->second, first, std::move(one), number(sum()));
  }

  Typed sum() {
    const std::size_t first = next_;
    Typed left = atom();
    while (peek() == "+" || peek() == "-") {
      const Operator kind = tokens_[next_++] == "+" ? Operator::plus : Operator::minus;
      Expression one = number(std::move(left));
      left = made(kind, first, std::move(one), number(atom()));
    }
    return left;
  }

  // One of the words that `other` can be, or something else that has such a value.
  Typed word_for(const Typed& other) {
    const std::vector<std::string_view> known(other.domain.words.begin(), other.domain.words.end());
    const std::string_view word = peek();
    if (peek(1) == "." || (!contains(known, word) && scope_.own.members.named(word))) return atom();
    take_name(described(other.domain));
    const auto found = std::ranges::find(known, word);
    if (found == known.end()) refuse_unknown(node_, "value of " + other.text, word, known);
    return {{.constant = static_cast<int>(found - known.begin())}, other.domain, std::string(word)};
  }

  Typed atom() {
    const std::size_t first = next_;
    if (accept("(")) {
      Typed inner = implication();
      if (!accept(")")) refuse_next("a closing bracket");
      return inner;
    }
    if (accept("true")) return {{.constant = 1}, {}, "true"};
    if (accept("false")) return {{.constant = 0}, {}, "false"};
    const std::string_view name = take_name("a name or a number");
    if (!is_numeral(name)) return reference(name, first);
    const double value = parse_number(name).value_or(kInfinity);
    if (value > UINT8_MAX) node_.refuse(fmt::format("{} is too large; use 0 to 255", in_quotes(name)));
    return {{.constant = static_cast<int>(value)}, kAnyNumber, std::string(name)};
  }

  [[nodiscard]] bool in_type() const {
    return scope_.kind == Scope::Kind::process || scope_.kind == Scope::Kind::equipment;
  }

  [[nodiscard]] LinkId link_named(std::string_view name) const {
    const std::string what = in_type() ? "name that " + scope_.own.name + " uses" : "process or equipment";
    return LinkId(place_named(scope_.own.links, name, node_, what));
  }

  Typed reference(std::string_view name, std::size_t first) {
    Expression expression{.kind = Operator::own};
    const Type* type = &scope_.own;
    if (accept(".")) {
      expression.link = link_named(name);
      const Link& link = scope_.own.links[expression.link];
      expression.kind = link.many ? Operator::each : Operator::linked;
      if (link.many) range_over(expression.link);
      type = &scope_.types[link.type];
      name = take_name("the name of a variable or a reading");
    } else if (!type->members.named(name) && (!in_type() || type->links.named(name))) {
      node_.refuse(fmt::format("{} cannot stand alone; name a value with its owner, as in Barriers.position",
                               in_quotes(name)));
    }
    const std::string what = (type->is_process ? "variable of " : "reading or control of ") + type->name;
    expression.member = MemberId(place_named(type->members, name, node_, what));
    const Member& member = type->members[expression.member];
    check_readable(member);
    return {std::move(expression), member.domain, text_from(first)};
  }

  void range_over(LinkId link) {
    const std::string name = in_quotes(scope_.own.links[link].name);
    if (!quantifying_) node_.refuse(fmt::format(R"({} is a list; put "all" or "any" before it)", name));
    if (list_.value_or(link) != link)
      node_.refuse(fmt::format(R"({} is a second list; give it an "all" or "any" of its own)", name));
    list_ = link;
  }

  void check_readable(const Member& member) const {
    const std::string name = in_quotes(member.name);
    if (member.role == Role::command && scope_.kind != Scope::Kind::requirement)
      node_.refuse(
          name + " is a manual command, which cannot be read here; let it assign a variable, and read that");
    if (scope_.kind != Scope::Kind::process) return;
    if (member.hidden) node_.refuse(name + R"( is hidden from processes; read one of the "readings")");
    if (member.role == Role::control)
      node_.refuse(name + R"( is a control, which a process can only send; read one of the "readings")");
  }

  const yaml::Node& node_;
  const Scope& scope_;
  std::vector<std::string_view> tokens_;
  std::size_t next_ = 0;
  bool quantifying_ = false;
  std::optional<LinkId> list_;  // that the present "all" or "any" ranges over
};

}  // namespace

Condition read_condition(const yaml::Node& node, const Scope& scope) {
  return Parser(node, scope).condition();
}

Send read_send(const yaml::Node& node, const Scope& scope) {
  return Parser(node, scope).send();
}

std::vector<Assignment> read_assignments(const yaml::Node& parent, const Scope& scope) {
  const Type& own = scope.own;
  const Role role = own.is_process ? Role::variable : Role::reading;
  const std::string what = (own.is_process ? "variable of " : "reading or hidden value of ") + own.name;
  std::vector<Assignment> assignments;
  for (const auto& [name, value] : parent.map("assign")) {
    const auto id = MemberId(place_named(own.members, name.text(), name, what,
                                         [&](const Member& one) { return one.role == role; }));
    assignments.push_back(Parser(value, scope).assignment(id));
  }
  return assignments;
}

}  // namespace railmesh::logic
