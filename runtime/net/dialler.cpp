#include "runtime/net/dialler.hpp"

#include "runtime/security/fingerprint.hpp"

namespace railmesh::runtime {

Dialler::Dialler(const Config& config, const Scenario& line)
    : scenario(line), peers_(config.peers), track_(track_fingerprint(line)) {
  if (!config.keys.has_tls()) return;
  trust_.emplace(config.keys);
  credentials_ = grpc::SslCredentials({trust_->authority_pem, trust_->key_pem, trust_->certificate_pem});
}

Dialler::Channel Dialler::dial(NodeId node) const {
  const auto peer = peers_.find(scenario.name_of(node));
  if (peer == peers_.end() || peer->second.address.empty()) return nullptr;
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_ENABLE_RETRIES, 0);
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);  // a new channel owes no back-off to an old one
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, 10'000);  // in truth, how long one attempt may take
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, kKeepaliveMs);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, kKeepaliveMs);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  if (trust_) arguments.SetSslTargetNameOverride(certificate_host(identity_of(scenario, node)));
  return grpc::CreateCustomChannel("dns:///" + peer->second.address, credentials_, arguments);
}

std::string Dialler::doubt(NodeId node, const std::optional<Certificate>& certificate) {
  if (!trust_) return "";
  if (!certificate || certificate->holder != identity_of(scenario, node))
    return "its certificate is another's";
  const std::scoped_lock lock(mutex_);
  return trust_->revoked(*certificate) ? "its certificate is revoked" : "";
}

}  // namespace railmesh::runtime
