find_package(OpenSSL REQUIRED)
find_package(spdlog REQUIRED)
pkg_check_modules(services REQUIRED IMPORTED_TARGET libzmq sqlite3 libsystemd prometheus-cpp-pull)

set(config_sources config.cpp identity.cpp)
railmesh_library(config SOURCES ${config_sources} USES railmesh_formats OpenSSL::Crypto)

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(REMOVE_ITEM sources ${config_sources})
railmesh_library(runtime SOURCES ${sources} USES railmesh_config railmesh_proto)
target_link_libraries(railmesh_runtime PRIVATE
  railmesh_hardware PkgConfig::services grpc++_reflection spdlog::spdlog CLI11::CLI11 Threads::Threads)

railmesh_subfolders()
