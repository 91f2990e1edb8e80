find_package(SQLite3 REQUIRED)
find_package(pugixml REQUIRED)

railmesh_library(rules USES railmesh_formats railmesh_planner railmesh_layouts SQLite::SQLite3 pugixml::pugixml)

file(READ built_in.yaml built_in_rules)
configure_file(built_in.cpp.in built_in.cpp @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS built_in.yaml)
target_sources(railmesh_rules PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/built_in.cpp)
