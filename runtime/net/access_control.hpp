#pragma once

// Decides whom a server listens to. Nothing reaches a controller unless it has passed here.

#include <map>

#include "runtime/metrics.hpp"
#include "runtime/rate_limit.hpp"
#include "runtime/security/trust.hpp"

namespace railmesh::runtime {

enum class Offence : std::uint8_t { identity, track_data, rate, malformed };
constexpr auto names(Offence /*unused*/) {
  return words("identity", "track_data", "rate", "malformed");
}

struct Rejection {
  Offence offence = Offence::identity;
  std::string why;
};

// What a call says about who makes it.
struct Credentials {
  std::optional<Certificate> certificate;
  std::optional<std::string> track;
  std::string address;
};

class AccessControl {
 public:
  // Throws InputError if the keys are unusable, or are not those of `self`.
  AccessControl(const Config& config, const std::optional<Identity>& self, std::string track,
                Metrics& metrics);

  // None without TLS, which the server allows only on loopback. Then everyone is taken at their word.
  [[nodiscard]] const Trust* trust() const { return trust_ ? &*trust_ : nullptr; }

  // For each message. A train must be the one that the message speaks for.
  std::optional<Rejection> admit_train(const Credentials& caller, const std::string& train);
  std::optional<Rejection> admit_operator(const Credentials& caller, bool changes_state);

  // Counts and logs it.
  Rejection reject(const Credentials& caller, Offence offence, std::string why);

 private:
  std::optional<Rejection> admit(const Credentials& caller, const Identity& claimed, bool needs_track);

  std::optional<Trust> trust_;
  std::string track_;
  double max_rate_;
  // By identity, of which the authority or the line has a fixed number.
  std::map<std::string, RateLimit> rates_;
  std::vector<Metrics::Meter> refused_;
};

}  // namespace railmesh::runtime
