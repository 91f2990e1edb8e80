// Any file is refused with an InputError, or imports to a scenario that can be read.

#include <sys/mman.h>

#include <fstream>

#include "formats/scenario_file.hpp"
#include "interchange/import.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const std::string kFile = "/proc/self/fd/" + std::to_string(memfd_create("track", 0));
  std::ofstream(kFile, std::ios::binary).write(data, static_cast<std::streamsize>(size));
  std::string written;
  try {
    written = railmesh::import_railway({.file = kFile}).text;
  } catch (const railmesh::InputError&) {
    return 0;
  }
  railmesh::parse_scenario(written);
  return 0;
}
