railmesh_unit_tests(verify USES railmesh_verify)

add_executable(search_line EXCLUDE_FROM_ALL tool/search_line.cpp)
target_link_libraries(search_line PRIVATE railmesh_verify)
set_target_properties(search_line PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
railmesh_subfolders()
