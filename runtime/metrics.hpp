#pragma once

// Prometheus metrics, at /metrics. docs/daemons.md lists them.

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "runtime/config.hpp"

namespace railmesh::runtime {

class Metrics {
 public:
  using Labels = std::map<std::string, std::string>;

  // Adds to a counter, sets a gauge, or puts a sample in a histogram.
  using Meter = std::function<void(double)>;

  // Listens if the configuration gives an address. Throws InputError if it cannot.
  explicit Metrics(const Config& config);
  ~Metrics();

  // The names get the prefix railmesh_.
  Meter counter(const std::string& name, const std::string& help, const Labels& labels = {});
  Meter gauge(const std::string& name, const std::string& help, const Labels& labels = {});
  Meter durations(const std::string& name, const std::string& help);

 private:
  struct Prometheus;
  std::unique_ptr<Prometheus> prometheus_;
};

}  // namespace railmesh::runtime
