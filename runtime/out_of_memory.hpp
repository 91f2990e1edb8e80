#pragma once

namespace railmesh::runtime {

// From now on, a lack of memory that nothing catches, on any thread, ends the program with a message and
// this exit status.
void explain_lack_of_memory(int status);

}  // namespace railmesh::runtime
