find_package(ZLIB REQUIRED)
railmesh_library(report USES railmesh_diagram railmesh_history ZLIB::ZLIB)
