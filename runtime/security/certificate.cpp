#include "runtime/security/certificate.hpp"

#include "runtime/security/openssl.hpp"

namespace railmesh::runtime {

Owned<X509> x509_from(std::string_view pem) {
  return from_pem(pem, PEM_read_bio_X509, X509_free);
}

std::string bytes_of(const ASN1_STRING* string) {
  const unsigned char* data = ASN1_STRING_get0_data(string);
  return {data, data + ASN1_STRING_length(string)};
}

std::optional<Identity> holder_of(const X509& certificate) {
  const Owned<GENERAL_NAMES> names(
      static_cast<GENERAL_NAMES*>(X509_get_ext_d2i(&certificate, NID_subject_alt_name, nullptr, nullptr)),
      GENERAL_NAMES_free);
  std::vector<Identity> holders;
  for (int i = 0; i < sk_GENERAL_NAME_num(names.get()); ++i) {
    const GENERAL_NAME* name = sk_GENERAL_NAME_value(names.get(), i);
    if (name->type != GEN_URI) continue;
    if (const auto holder = identity_from_uri(bytes_of(name->d.uniformResourceIdentifier)))
      holders.push_back(*holder);
  }
  if (holders.size() != 1) return std::nullopt;
  return holders.front();
}

std::optional<Certificate> parse_certificate(std::string_view pem) {
  const Owned<X509> certificate = x509_from(pem);
  const std::optional<Identity> holder = certificate ? holder_of(*certificate) : std::nullopt;
  if (!holder) return std::nullopt;
  return Certificate{*holder, bytes_of(X509_get0_serialNumber(certificate.get()))};
}

}  // namespace railmesh::runtime
