file(GLOB sources CONFIGURE_DEPENDS *.cpp world/*.cpp memory/*.cpp)
railmesh_library(simulator SOURCES ${sources} USES railmesh_switchbox railmesh_tcc railmesh_monitor railmesh_dispatch)
target_link_libraries(railmesh_simulator PRIVATE nlohmann_json::nlohmann_json)
railmesh_subfolders()
