#pragma once

// A line's certificate authority. Its folder holds its key, every certificate that it has issued, and the
// list of those that it has revoked.

#include <openssl/types.h>

#include <filesystem>
#include <memory>
#include <vector>

#include "runtime/security/identity.hpp"

namespace railmesh::deploy {

// In PEM.
struct Credentials {
  std::string key;
  std::string certificate;
  bool fresh = false;
};

class Authority {
 public:
  // Opens the one in `folder`, or founds one there. Throws InputError if its files are damaged.
  explicit Authority(std::filesystem::path folder);

  // The key in `key_file` with its certificate, if that is valid for `holder`. Otherwise a new pair.
  Credentials credentials(const runtime::Identity& holder, const std::filesystem::path& key_file);

  // Every certificate that has been issued to this name, in any role.
  void revoke(const std::string& id);
  [[nodiscard]] bool has_issued_to(const std::string& id) const;

  // Whose certificates are valid, though credentials() has not handed them out.
  [[nodiscard]] std::vector<runtime::Identity> unclaimed() const;

  [[nodiscard]] std::string certificate() const;
  [[nodiscard]] std::string revocation_list() const;

 private:
  struct Issued {
    std::shared_ptr<X509> certificate;
    runtime::Identity holder;
    bool claimed = false;
  };

  void found();
  void open();
  void publish(std::shared_ptr<X509_CRL> list);
  [[nodiscard]] bool revoked(const Issued& issued) const;

  std::filesystem::path folder_;
  std::shared_ptr<EVP_PKEY> key_;
  std::shared_ptr<X509> certificate_;
  std::shared_ptr<X509_CRL> revoked_;
  std::vector<Issued> issued_;
};

}  // namespace railmesh::deploy
