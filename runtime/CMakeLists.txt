find_package(spdlog REQUIRED)
pkg_check_modules(zmq REQUIRED IMPORTED_TARGET libzmq)
pkg_check_modules(prometheus REQUIRED IMPORTED_TARGET prometheus-cpp-pull)
pkg_check_modules(systemd REQUIRED IMPORTED_TARGET libsystemd)

railmesh_library(runtime USES railmesh_formats PkgConfig::zmq Threads::Threads)
target_link_libraries(railmesh_runtime PRIVATE PkgConfig::prometheus PkgConfig::systemd spdlog::spdlog)
railmesh_subfolders()
