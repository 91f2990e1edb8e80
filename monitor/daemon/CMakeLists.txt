railmesh_library(judge SOURCES judge.cpp sequencer.cpp USES railmesh_monitor)

add_executable(railmesh-monitor main.cpp)
target_link_libraries(railmesh-monitor PRIVATE railmesh_judge railmesh_host railmesh_web_server)
