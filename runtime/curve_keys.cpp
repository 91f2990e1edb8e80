#include "runtime/curve_keys.hpp"

#include <zmq.h>

#include "domain/errors.hpp"
#include "formats/files.hpp"
#include "formats/text.hpp"

namespace railmesh::runtime {

CurveKeys new_curve_keys() {
  CurveKeys keys{std::string(kCurveKeyLength, ' '), std::string(kCurveKeyLength, ' ')};
  if (zmq_curve_keypair(keys.open.data(), keys.secret.data()) != 0)
    throw std::runtime_error("libzmq lacks CURVE");
  return keys;
}

CurveKeys read_curve_key(const std::filesystem::path& file) {
  CurveKeys keys{std::string(trimmed(read_text(file))), std::string(kCurveKeyLength, ' ')};
  if (keys.secret.size() != kCurveKeyLength || zmq_curve_public(keys.open.data(), keys.secret.c_str()) != 0) {
    throw InputError(
        {file},
        "is not a CURVE key of 40 Z85 characters; restore it, or remove it and run `railmesh deploy`");
  }
  return keys;
}

}  // namespace railmesh::runtime
