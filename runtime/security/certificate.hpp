#pragma once

#include "runtime/security/identity.hpp"

namespace railmesh::runtime {

struct Certificate {
  Identity holder;
  std::string serial;
};

// Nothing unless it names exactly one identity.
std::optional<Certificate> parse_certificate(std::string_view pem);

}  // namespace railmesh::runtime
