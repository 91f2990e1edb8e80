#include "runtime/metrics.hpp"

#include <fmt/core.h>
#include <prometheus/counter.h>
#include <prometheus/exposer.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>

namespace railmesh::runtime {

struct Metrics::Prometheus {
  std::shared_ptr<prometheus::Registry> registry = std::make_shared<prometheus::Registry>();
  std::optional<prometheus::Exposer> exposer;

  auto& family(auto builder, const std::string& name, const std::string& help) const {
    return builder.Name("railmesh_" + name).Help(help).Register(*registry);
  }
};

Metrics::Metrics(const Config& config) : prometheus_(std::make_unique<Prometheus>()) {
  if (config.metrics.empty()) return;
  require_keys_for(config.metrics, config.keys != Keys{});
  try {
    // A connection holds a thread until it has made its request, or its time is up.
    std::vector<std::string> options{"listening_ports",    config.metrics, "num_threads", "4",
                                     "request_timeout_ms", "2000"};
    prometheus_->exposer.emplace(std::move(options)).RegisterCollectable(prometheus_->registry);
  } catch (const std::exception&) {
    throw InputError(
        fmt::format("cannot serve metrics on {}; choose a free port of this machine", config.metrics));
  }
}

Metrics::~Metrics() = default;

Metrics::Meter Metrics::counter(const std::string& name, const std::string& help, const Labels& labels) {
  auto& counter = prometheus_->family(prometheus::BuildCounter(), name, help).Add(labels);
  return [&counter](double more) { counter.Increment(more); };
}

Metrics::Meter Metrics::gauge(const std::string& name, const std::string& help, const Labels& labels) {
  auto& gauge = prometheus_->family(prometheus::BuildGauge(), name, help).Add(labels);
  return [&gauge](double value) { gauge.Set(value); };
}

Metrics::Meter Metrics::durations(const std::string& name, const std::string& help) {
  const prometheus::Histogram::BucketBoundaries buckets{0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1};
  auto& histogram = prometheus_->family(prometheus::BuildHistogram(), name, help).Add({}, buckets);
  return [&histogram](double sample) { histogram.Observe(sample); };
}

}  // namespace railmesh::runtime
