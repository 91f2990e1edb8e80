#include "runtime/net/access_control.hpp"

#include <fmt/core.h>

#include "runtime/log.hpp"
#include "runtime/loop.hpp"

namespace railmesh::runtime {
namespace {

constexpr Seconds kLongestBurst = 5;

std::string in_words(const Identity& identity) {
  return fmt::format("{} {}", name_of(identity.role), identity.id);
}

}  // namespace

AccessControl::AccessControl(const Config& config, const std::optional<Identity>& self, std::string track,
                             Metrics& metrics)
    : track_(std::move(track)), max_rate_(config.max_rate) {
  if (config.keys.has_tls() && trust_.emplace(config.keys).self != self) {
    throw InputError({config.keys.certificate}, fmt::format("this is the certificate of {}; give that of {}",
                                                            in_words(trust_->self), config.id));
  }
  for (const std::string_view reason : names(Offence{})) {
    refused_.push_back(
        metrics.counter("refused_total", "Messages refused", {{"reason", std::string(reason)}}));
  }
}

std::optional<Rejection> AccessControl::admit_train(const Credentials& caller, const std::string& train) {
  return admit(caller, {Role::train, train}, true);
}

std::optional<Rejection> AccessControl::admit_operator(const Credentials& caller, bool changes_state) {
  return admit(caller, {Role::dispatcher, caller.certificate ? caller.certificate->holder.id : ""},
               changes_state);
}

std::optional<Rejection> AccessControl::admit(const Credentials& caller, const Identity& claimed,
                                              bool needs_track) {
  if (trust_) {
    if (!caller.certificate) return reject(caller, Offence::identity, "the certificate names nobody");
    const std::string holder = in_words(caller.certificate->holder);
    if (trust_->revoked(*caller.certificate))
      return reject(caller, Offence::identity, fmt::format("the certificate of {} is revoked", holder));
    if (caller.certificate->holder.role != claimed.role)
      return reject(caller, Offence::identity, fmt::format("{} is no {}", holder, name_of(claimed.role)));
    if (caller.certificate->holder != claimed)
      return reject(caller, Offence::identity, fmt::format("{} cannot speak for {}", holder, claimed.id));
  }
  if (caller.track ? *caller.track != track_ : needs_track) {
    return reject(
        caller, Offence::track_data,
        fmt::format("track data differ: the caller has {:.16} and the node {}; give both the same scenario",
                    caller.track.value_or("none"), track_));
  }
  RateLimit& rate = rates_.try_emplace(in_words(claimed), max_rate_, max_rate_ * kLongestBurst).first->second;
  if (!rate.admit(real_time()))
    return reject(caller, Offence::rate, fmt::format("more than {} messages a second", max_rate_));
  return std::nullopt;
}

Rejection AccessControl::reject(const Credentials& caller, Offence offence, std::string why) {
  refused_[index(offence)](1);
  log_sparingly("refused", {{"from", caller.address}, {"why", why}});
  return {offence, std::move(why)};
}

}  // namespace railmesh::runtime
