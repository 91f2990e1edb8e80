find_package(Boost 1.74 REQUIRED)
find_package(ZLIB REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
file(GLOB page_files CONFIGURE_DEPENDS page/*)
add_custom_command(
  OUTPUT embedded.cpp
  COMMAND ${CMAKE_COMMAND} "-DFILES=${page_files}" -DOUTPUT=embedded.cpp -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS embed.cmake ${page_files}
  COMMENT "Embedding web/page"
  VERBATIM)

railmesh_library(web SOURCES ${sources} ${CMAKE_CURRENT_BINARY_DIR}/embedded.cpp
                 USES railmesh_protocol Boost::headers nlohmann_json::nlohmann_json Threads::Threads ZLIB::ZLIB)

# g++ takes the sources of a unity build for headers, in which anonymous types would be a mistake.
target_compile_options(railmesh_web PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
