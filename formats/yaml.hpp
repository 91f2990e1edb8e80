#pragma once

// YAML, and so JSON, as a compact tree that knows its line numbers. A scalar stays text until it is asked
// for as something else, so an id such as 007 or "no" keeps its spelling. Every refusal is an InputError.
//
//   const yaml::Document document = yaml::read(path);
//   const yaml::Node root = document.root();
//   root.allow_keys({"name", "stops"});
//   for (const yaml::Node stop : root.list("stops")) use(stop.at("id").text(), stop.at("depart").time());

#include <filesystem>
#include <initializer_list>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "domain/errors.hpp"
#include "domain/names.hpp"
#include "domain/units.hpp"

namespace railmesh::yaml {

inline constexpr std::size_t kMaxDepth = 64;
inline constexpr std::size_t kMaxValues = 10'000'000;  // with every alias written out
inline constexpr Seconds kMaxTime = 1e9;

struct Tree;

// A view into a Document, which must outlive it.
class Node {
 public:
  Node(const Tree& tree, std::uint32_t entry, std::string_view key)
      : tree_(&tree), entry_(entry), key_(key) {}

  [[nodiscard]] bool is_map() const;
  [[nodiscard]] bool is_list() const;
  [[nodiscard]] bool is_scalar() const;
  [[nodiscard]] bool is_null() const;  // nothing, ~ or null, without quotes

  [[nodiscard]] Source source() const;
  [[noreturn]] void refuse(std::string_view message) const;

  // Refuses with `"KEY" must be WANTED, not VALUE`.
  [[noreturn]] void expected(std::string_view wanted) const;

  // Maps. Keys match in any letter case; `find` takes a null value for an absent one, with a doubt.
  void allow_keys(std::span<const std::string_view> keys) const;
  void allow_keys(std::initializer_list<std::string_view> keys) const { allow_keys(std::span(keys)); }
  [[nodiscard]] std::optional<Node> find(std::string_view key) const;
  [[nodiscard]] Node at(std::string_view key) const;
  [[nodiscard]] std::vector<std::pair<Node, Node>> entries() const;

  // Lists. A lone value counts as a list of one, and an absent key as an empty list or map.
  [[nodiscard]] std::vector<Node> items() const;
  [[nodiscard]] std::vector<Node> list(std::string_view key) const;
  [[nodiscard]] std::vector<std::pair<Node, Node>> map(std::string_view key) const;

  // Scalars.
  [[nodiscard]] std::string_view text() const;
  [[nodiscard]] std::string string() const { return std::string(text()); }
  [[nodiscard]] double number(double least = -kInfinity, double most = kInfinity) const;
  [[nodiscard]] double positive(double most = kInfinity) const;
  [[nodiscard]] std::uint64_t whole(std::uint64_t most = UINT64_MAX) const;
  [[nodiscard]] Seconds time() const;         // seconds, 07:30 or 07:30:05
  [[nodiscard]] Seconds time_of_day() const;  // the same, with a doubt about 9.50
  [[nodiscard]] bool boolean() const;
  [[nodiscard]] std::size_t one_of(std::span<const std::string_view> choices) const;
  [[nodiscard]] std::filesystem::path path() const;  // a relative one starts from the document's folder

  template <typename Enum>
  [[nodiscard]] Enum word() const {
    return static_cast<Enum>(one_of(names(Enum{})));
  }

 private:
  void doubt(std::string message) const;
  void doubt_clock_time(std::string_view hours, std::string_view minutes) const;
  [[nodiscard]] std::span<const std::uint32_t> children() const;
  [[nodiscard]] std::span<const std::uint32_t> keys_and_values() const;
  [[nodiscard]] std::optional<Node> lookup(std::string_view key) const;

  const Tree* tree_;
  std::uint32_t entry_;
  std::string_view key_;  // under which it stands, for messages
};

class Document {
 public:
  // `text` is UTF-8; `file` is for messages and relative paths.
  Document(std::string_view text, const std::filesystem::path& file);
  [[nodiscard]] Node root() const;

  // What has been read so far that is legal but probably a slip, each with its file and line. A reader
  // either passes these on as warnings, or refuses the first.
  [[nodiscard]] std::vector<std::string> doubts() const;
  void refuse_doubts() const;

 private:
  std::shared_ptr<const Tree> tree_;
};

// In any encoding that decode_text knows.
Document read(const std::filesystem::path& file);

// Text as a scalar that reads back the same, in flow or block style: in quotes only where it needs them.
std::string scalar(std::string_view text);

}  // namespace railmesh::yaml
