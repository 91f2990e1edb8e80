#pragma once

// What those who handle OpenSSL's objects share. Only source files include this.

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <memory>

#include "runtime/security/certificate.hpp"

namespace railmesh::runtime {

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

// Null if the text is not of that kind, or needs a password.
template <typename T>
Owned<T> from_pem(std::string_view pem, T* (*read)(BIO*, T**, pem_password_cb*, void*), void (*free)(T*)) {
  const Owned<BIO> input(BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free_all);
  pem_password_cb* no_password = [](char*, int, int, void*) { return -1; };
  Owned<T> parsed(read(input.get(), nullptr, no_password, nullptr), free);
  ERR_clear_error();
  return parsed;
}

Owned<X509> x509_from(std::string_view pem);
std::string bytes_of(const ASN1_STRING* string);
// Nothing unless it names exactly one identity.
std::optional<Identity> holder_of(const X509& certificate);

}  // namespace railmesh::runtime
