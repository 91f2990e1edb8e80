#include "runtime/out_of_memory.hpp"

#include <cstdio>
#include <cstdlib>
#include <exception>
#include <new>

namespace railmesh::runtime {

void explain_lack_of_memory(int status) {
  static int exit_status = 0;
  static const std::terminate_handler usual = std::get_terminate();
  exit_status = status;
  std::set_terminate([] {
    try {
      if (const std::exception_ptr uncaught = std::current_exception()) std::rethrow_exception(uncaught);
    } catch (const std::bad_alloc&) {
      std::fputs("out of memory; give the program more, or give it less to do\n", stderr);
      std::_Exit(exit_status);
    } catch (...) {
      usual();
    }
    usual();
  });
}

}  // namespace railmesh::runtime
