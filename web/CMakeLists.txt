file(GLOB page_files CONFIGURE_DEPENDS page/*)
add_custom_command(
  OUTPUT embedded.cpp
  COMMAND ${CMAKE_COMMAND} "-DFILES=${page_files}" -DOUTPUT=embedded.cpp -P ${CMAKE_CURRENT_SOURCE_DIR}/embed.cmake
  DEPENDS embed.cmake ${page_files}
  COMMENT "Embedding web/page"
  VERBATIM)

railmesh_library(web USES railmesh_protocol nlohmann_json::nlohmann_json)
target_sources(railmesh_web PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded.cpp)
railmesh_subfolders()
