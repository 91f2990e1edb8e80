railmesh_library(tcc_logic SOURCES journal_format.cpp logic.cpp USES railmesh_tcc railmesh_host)

add_executable(railmesh-tcc main.cpp)
target_link_libraries(railmesh-tcc PRIVATE railmesh_tcc_logic)
