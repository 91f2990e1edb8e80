#include "runtime/security/trust.hpp"

#include "formats/files.hpp"
#include "runtime/log.hpp"
#include "runtime/security/openssl.hpp"

namespace railmesh::runtime {
namespace {

Identity own_identity(const std::string& pem, const std::filesystem::path& file) {
  if (const auto certificate = parse_certificate(pem)) return certificate->holder;
  throw InputError(
      {file}, "this is no certificate with a name urn:railmesh:ROLE:ID; make one with `railmesh deploy`");
}

}  // namespace

Trust::Trust(const Keys& keys)
    : authority_pem(read_text(keys.authority)),
      certificate_pem(read_text(keys.certificate)),
      key_pem(read_text(keys.key)),
      self(own_identity(certificate_pem, keys.certificate)),
      list_file_(keys.revoked) {
  if (!x509_from(authority_pem))
    throw InputError({keys.authority}, "this is no certificate; give the authority's PEM file");
  const auto key = from_pem(key_pem, PEM_read_bio_PrivateKey, EVP_PKEY_free);
  if (!key || X509_check_private_key(x509_from(certificate_pem).get(), key.get()) != 1)
    throw InputError({keys.key}, "this is not the certificate's key; give its PEM file, without a password");
  if (!list_file_.empty()) read_revocations();
}

void Trust::read_revocations() {
  std::error_code missing;
  list_changed_ = std::filesystem::last_write_time(list_file_, missing);
  const auto list = from_pem(read_text(list_file_), PEM_read_bio_X509_CRL, X509_CRL_free);
  if (!list || X509_CRL_verify(list.get(), X509_get0_pubkey(x509_from(authority_pem).get())) != 1) {
    ERR_clear_error();
    throw InputError({list_file_}, "this is no revocation list signed by the authority; copy it again");
  }
  const auto* entries = X509_CRL_get_REVOKED(list.get());
  for (int i = 0; i < sk_X509_REVOKED_num(entries); ++i) {
    revoked_.insert(bytes_of(X509_REVOKED_get0_serialNumber(sk_X509_REVOKED_value(entries, i))));
  }
}

bool Trust::revoked(const Certificate& certificate) {
  std::error_code missing;
  if (!list_file_.empty() && std::filesystem::last_write_time(list_file_, missing) != list_changed_) {
    try {
      read_revocations();
      log(Level::info, "revocations_read", {{"count", std::to_string(revoked_.size())}});
    } catch (const InputError& error) {
      log(Level::error, "revocations_unreadable", {{"why", error.what()}});
    }
  }
  return revoked_.contains(certificate.serial);
}

}  // namespace railmesh::runtime
