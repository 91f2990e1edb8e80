#pragma once

// Lets trains come and go beyond a station: at its buffer stops, or by a made-up siding.

#include "interchange/line/layout.hpp"

namespace railmesh::importers {

class Gateways {
 public:
  explicit Gateways(Layout& layout) : layout_(layout) {}

  // The node by which a train with this heading enters before the station, or leaves after it.
  std::size_t way_in(const std::string& station, Heading heading);
  std::size_t way_out(const std::string& station, Heading heading);

  void add_notes(Notes& notes) const;

 private:
  std::size_t gateway(const std::string& station, Heading side, Heading heading);
  std::vector<std::size_t> open_line_ends(const std::string& station, Heading side);
  std::vector<std::size_t> add_sidings(const std::string& station, Heading side);
  std::size_t add_siding(std::size_t track, const std::string& station, Heading side);
  std::size_t node_for_siding(std::size_t track, const std::string& station, Heading side);

  Layout& layout_;

  // By station and side. Trains towards B use the first, and trains towards A the last.
  std::map<std::pair<std::string, Heading>, std::vector<std::size_t>> nodes_;
  std::set<std::string> with_opened_ends_;
  std::set<std::string> with_sidings_;
};

}  // namespace railmesh::importers
