find_package(OpenSSL REQUIRED)
find_package(spdlog REQUIRED)
pkg_check_modules(zmq REQUIRED IMPORTED_TARGET libzmq)
pkg_check_modules(services REQUIRED IMPORTED_TARGET sqlite3 libsystemd prometheus-cpp-pull)

# Configuration and keys, which `railmesh deploy` needs too.
set(config_sources certificate.cpp config.cpp curve_keys.cpp fingerprint.cpp identity.cpp)
railmesh_library(config SOURCES ${config_sources} USES railmesh_formats OpenSSL::Crypto PkgConfig::zmq)

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(REMOVE_ITEM sources ${config_sources})
railmesh_library(runtime SOURCES ${sources} USES railmesh_config railmesh_proto)
target_link_libraries(railmesh_runtime PRIVATE
  railmesh_hardware PkgConfig::services grpc++_reflection spdlog::spdlog CLI11::CLI11 Threads::Threads)

railmesh_subfolders()
