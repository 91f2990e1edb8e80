#include "runtime/trust.hpp"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include "formats/files.hpp"
#include "runtime/log.hpp"

namespace railmesh::runtime {
namespace {

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

template <typename T>
Owned<T> from_pem(std::string_view pem, T* (*read)(BIO*, T**, pem_password_cb*, void*), void (*free)(T*)) {
  const Owned<BIO> input(BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free_all);
  pem_password_cb* no_password = [](char*, int, int, void*) { return -1; };
  Owned<T> parsed(read(input.get(), nullptr, no_password, nullptr), free);
  ERR_clear_error();
  return parsed;
}

Owned<X509> x509_from(std::string_view pem) {
  return from_pem(pem, PEM_read_bio_X509, X509_free);
}

std::string bytes_of(const ASN1_STRING* string) {
  const unsigned char* data = ASN1_STRING_get0_data(string);
  return {data, data + ASN1_STRING_length(string)};
}

Identity holder_of(const std::string& pem, const std::filesystem::path& file) {
  if (const auto certificate = parse_certificate(pem)) return certificate->holder;
  throw InputError(
      {file}, "this is no certificate with a name urn:railmesh:ROLE:ID; make one with `railmesh deploy`");
}

}  // namespace

std::optional<Certificate> parse_certificate(std::string_view pem) {
  const Owned<X509> certificate = x509_from(pem);
  if (!certificate) return std::nullopt;
  const Owned<GENERAL_NAMES> names(static_cast<GENERAL_NAMES*>(X509_get_ext_d2i(
                                       certificate.get(), NID_subject_alt_name, nullptr, nullptr)),
                                   GENERAL_NAMES_free);
  std::vector<Identity> holders;
  for (int i = 0; i < sk_GENERAL_NAME_num(names.get()); ++i) {
    const GENERAL_NAME* name = sk_GENERAL_NAME_value(names.get(), i);
    if (name->type != GEN_URI) continue;
    if (const auto holder = identity_from_uri(bytes_of(name->d.uniformResourceIdentifier)))
      holders.push_back(*holder);
  }
  if (holders.size() != 1) return std::nullopt;
  return Certificate{holders.front(), bytes_of(X509_get0_serialNumber(certificate.get()))};
}

Trust::Trust(const Keys& keys)
    : authority_pem(read_text(keys.authority)),
      certificate_pem(read_text(keys.certificate)),
      key_pem(read_text(keys.key)),
      self(holder_of(certificate_pem, keys.certificate)),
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
