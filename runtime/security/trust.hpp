#pragma once

// A node's own TLS keys, and its judgement of others' certificates. The TLS handshake has already checked
// the signature, the dates and the possession of the key.

#include <filesystem>
#include <set>
#include <string>

#include "runtime/config.hpp"
#include "runtime/security/certificate.hpp"

namespace railmesh::runtime {

class Trust {
 public:
  // Throws InputError unless the files can be read and belong together.
  explicit Trust(const Keys& keys);

  // Asked for every message, so that a revocation also ends the connections that are open.
  bool revoked(const Certificate& certificate);

  const std::string authority_pem;
  const std::string certificate_pem;
  const std::string key_pem;
  const Identity self;

 private:
  void read_revocations();

  std::filesystem::path list_file_;
  std::filesystem::file_time_type list_changed_;
  std::set<std::string> revoked_;  // only grows, so an old list cannot be played back
};

}  // namespace railmesh::runtime
