railmesh_library(switchbox_logic SOURCES journal_format.cpp logic.cpp USES railmesh_switchbox_setup railmesh_host)

add_executable(railmesh-switchbox main.cpp)
target_link_libraries(railmesh-switchbox PRIVATE railmesh_switchbox_logic)
