#include "deploy/authority.hpp"

#include <fmt/format.h>

#include "deploy/private_files.hpp"
#include "formats/files.hpp"
#include "runtime/security/openssl.hpp"

namespace railmesh::deploy {
namespace {

namespace fs = std::filesystem;
using runtime::Identity;

// A board may start with any date, and an expiry would one day stop every train. Revocation ends a
// certificate instead.
constexpr const char* kValidFrom = "19700101000000Z";
constexpr const char* kValidUntil = "99991231235959Z";

template <typename Result>
Result or_throw(Result result) {
  if (result) return result;
  throw std::runtime_error(fmt::format("OpenSSL failed: {}", ERR_error_string(ERR_get_error(), nullptr)));
}

template <typename T>
std::shared_ptr<T> owned(T* object, void (*release)(T*)) {
  return {or_throw(object), release};
}

template <typename Write>
std::string pem_by(Write write) {
  const auto memory = owned(BIO_new(BIO_s_mem()), BIO_vfree);
  or_throw(write(memory.get()));
  char* text = nullptr;
  const long size = BIO_get_mem_data(memory.get(), &text);
  return {text, static_cast<std::size_t>(size)};
}

std::string pem(const X509* certificate) {
  return pem_by([&](BIO* out) { return PEM_write_bio_X509(out, certificate); });
}

std::string pem(const EVP_PKEY* key) {
  return pem_by(
      [&](BIO* out) { return PEM_write_bio_PrivateKey(out, key, nullptr, nullptr, 0, nullptr, nullptr); });
}

InputError damaged(const fs::path& file) {
  return {Source{file}, "is damaged, or belongs to another line; restore it from a backup"};
}

template <typename T>
std::shared_ptr<T> read_pem(const fs::path& file, T* (*read)(BIO*, T**, pem_password_cb*, void*),
                            void (*release)(T*)) {
  auto object = runtime::from_pem(read_text(file, kMegabyte), read, release);
  if (!object) throw damaged(file);
  return object;
}

std::shared_ptr<EVP_PKEY> new_key() {
  return owned(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"), EVP_PKEY_free);
}

std::string serial_of(const X509* certificate) {
  const ASN1_INTEGER* serial = X509_get0_serialNumber(certificate);
  return fmt::format("{:02X}", fmt::join(serial->data, serial->data + serial->length, ""));
}

using Extensions = std::vector<std::pair<int, std::string>>;

// Without an issuer it is its own.
std::shared_ptr<X509> sign_certificate(const std::string& name, EVP_PKEY* key, const Extensions& extensions,
                                       X509* issuer, EVP_PKEY* issuer_key) {
  auto certificate = owned(X509_new(), X509_free);
  X509* made = certificate.get();
  if (issuer == nullptr) issuer = made;
  const auto serial = owned(BN_new(), BN_free);
  or_throw(BN_rand(serial.get(), 127, BN_RAND_TOP_ONE, BN_RAND_BOTTOM_ANY));
  or_throw(BN_to_ASN1_INTEGER(serial.get(), X509_get_serialNumber(made)));
  or_throw(X509_set_version(made, X509_VERSION_3));
  or_throw(ASN1_TIME_set_string_X509(X509_getm_notBefore(made), kValidFrom));
  or_throw(ASN1_TIME_set_string_X509(X509_getm_notAfter(made), kValidUntil));
  or_throw(X509_NAME_add_entry_by_NID(X509_get_subject_name(made), NID_commonName, MBSTRING_ASC,
                                      reinterpret_cast<const unsigned char*>(name.c_str()),
                                      std::min<int>(static_cast<int>(name.size()), ub_common_name), -1, 0));
  or_throw(X509_set_issuer_name(made, X509_get_subject_name(issuer)));
  or_throw(X509_set_pubkey(made, key));
  X509V3_CTX context{};
  X509V3_set_ctx(&context, issuer, made, nullptr, nullptr, 0);
  for (const auto& [kind, value] : extensions) {
    const auto extension =
        owned(X509V3_EXT_conf_nid(nullptr, &context, kind, value.c_str()), X509_EXTENSION_free);
    or_throw(X509_add_ext(made, extension.get(), -1));
  }
  or_throw(X509_sign(made, issuer_key, EVP_sha256()));
  return certificate;
}

}  // namespace

Authority::Authority(fs::path folder) : folder_(std::move(folder)) {
  // The certificate is written last, so an authority without one has issued nothing.
  if (fs::exists(folder_ / "authority.pem") ||
      (fs::exists(folder_ / "issued") && !fs::is_empty(folder_ / "issued"))) {
    open();
  } else {
    found();
  }
}

void Authority::found() {
  key_ = new_key();
  const std::string name = "railmesh authority " + runtime::sha256_hex(pem(key_.get())).substr(0, 8);
  certificate_ = sign_certificate(name, key_.get(),
                                  {{NID_basic_constraints, "critical,CA:TRUE,pathlen:0"},
                                   {NID_key_usage, "critical,keyCertSign,cRLSign"},
                                   {NID_subject_key_identifier, "hash"}},
                                  nullptr, key_.get());
  write_private(folder_ / "authority.key", pem(key_.get()));
  publish(owned(X509_CRL_new(), X509_CRL_free));
  write_private(folder_ / "authority.pem", certificate());
}

void Authority::open() {
  certificate_ = read_pem(folder_ / "authority.pem", PEM_read_bio_X509, X509_free);
  key_ = read_pem(folder_ / "authority.key", PEM_read_bio_PrivateKey, EVP_PKEY_free);
  revoked_ = read_pem(folder_ / "revoked.pem", PEM_read_bio_X509_CRL, X509_CRL_free);
  if (X509_check_private_key(certificate_.get(), key_.get()) != 1) throw damaged(folder_ / "authority.key");
  if (X509_CRL_verify(revoked_.get(), key_.get()) != 1) throw damaged(folder_ / "revoked.pem");
  if (!fs::exists(folder_ / "issued")) return;
  for (const fs::path& file : fs::directory_iterator(folder_ / "issued")) {
    if (file.extension() != ".pem") continue;
    const auto certificate = read_pem(file, PEM_read_bio_X509, X509_free);
    const auto holder = runtime::holder_of(*certificate);
    if (!holder || X509_verify(certificate.get(), key_.get()) != 1) throw damaged(file);
    issued_.push_back({certificate, *holder});
  }
}

Credentials Authority::credentials(const Identity& holder, const fs::path& key_file) {
  if (fs::exists(key_file)) {
    const auto key = read_pem(key_file, PEM_read_bio_PrivateKey, EVP_PKEY_free);
    for (Issued& issued : issued_) {
      if (issued.holder != holder || revoked(issued)) continue;
      if (X509_check_private_key(issued.certificate.get(), key.get()) != 1) continue;
      issued.claimed = true;
      return {pem(key.get()), pem(issued.certificate.get())};
    }
  }
  const auto key = new_key();
  const auto certificate = sign_certificate(
      fmt::format("{} {}", name_of(holder.role), runtime::percent_encoded(holder.id)), key.get(),
      {{NID_basic_constraints, "critical,CA:FALSE"},
       {NID_key_usage, "critical,digitalSignature"},
       {NID_ext_key_usage, "serverAuth,clientAuth"},
       {NID_authority_key_identifier, "keyid"},
       {NID_subject_alt_name,
        fmt::format("URI:{},DNS:{}", certificate_uri(holder), certificate_host(holder))}},
      certificate_.get(), key_.get());
  // On record before anyone has it, or it could never be revoked.
  write_private(folder_ / "issued" / (serial_of(certificate.get()) + ".pem"), pem(certificate.get()));
  issued_.push_back({certificate, holder, true});
  return {pem(key.get()), pem(certificate.get()), true};
}

void Authority::revoke(const std::string& id) {
  auto list = owned(X509_CRL_dup(revoked_.get()), X509_CRL_free);
  const auto now = owned(X509_gmtime_adj(nullptr, 0), ASN1_TIME_free);
  for (const Issued& issued : issued_) {
    if (issued.holder.id != id || revoked(issued)) continue;
    X509_REVOKED* entry = or_throw(X509_REVOKED_new());
    or_throw(X509_REVOKED_set_serialNumber(entry, X509_get_serialNumber(issued.certificate.get())));
    or_throw(X509_REVOKED_set_revocationDate(entry, now.get()));
    or_throw(X509_CRL_add0_revoked(list.get(), entry));
  }
  publish(std::move(list));
}

void Authority::publish(std::shared_ptr<X509_CRL> list) {
  const auto time = owned(ASN1_TIME_new(), ASN1_TIME_free);
  or_throw(X509_CRL_set_version(list.get(), X509_CRL_VERSION_2));
  or_throw(X509_CRL_set_issuer_name(list.get(), X509_get_subject_name(certificate_.get())));
  or_throw(ASN1_TIME_set_string_X509(time.get(), kValidFrom) &&
           X509_CRL_set1_lastUpdate(list.get(), time.get()));
  or_throw(ASN1_TIME_set_string_X509(time.get(), kValidUntil) &&
           X509_CRL_set1_nextUpdate(list.get(), time.get()));
  or_throw(X509_CRL_sort(list.get()) && X509_CRL_sign(list.get(), key_.get(), EVP_sha256()));
  revoked_ = std::move(list);
  write_private(folder_ / "revoked.pem", revocation_list());
}

bool Authority::revoked(const Issued& issued) const {
  return X509_CRL_get0_by_serial(revoked_.get(), nullptr, X509_get0_serialNumber(issued.certificate.get())) !=
         0;
}

bool Authority::has_issued_to(const std::string& id) const {
  return std::ranges::any_of(issued_, [&](const Issued& issued) { return issued.holder.id == id; });
}

std::vector<Identity> Authority::unclaimed() const {
  std::vector<Identity> holders;
  for (const Issued& issued : issued_) {
    if (!issued.claimed && !revoked(issued) && !contains(holders, issued.holder))
      holders.push_back(issued.holder);
  }
  std::ranges::sort(holders, {}, &Identity::id);
  return holders;
}

std::string Authority::certificate() const {
  return pem(certificate_.get());
}

std::string Authority::revocation_list() const {
  return pem_by([this](BIO* out) { return PEM_write_bio_X509_CRL(out, revoked_.get()); });
}

}  // namespace railmesh::deploy
