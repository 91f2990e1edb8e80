find_package(rapidcheck REQUIRED)
railmesh_unit_tests(simulator USES railmesh_campaign rapidcheck)

add_executable(odd_days tool/odd_days.cpp)
target_link_libraries(odd_days PRIVATE railmesh_campaign nlohmann_json::nlohmann_json)
set_target_properties(odd_days PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
add_dependencies(unit_tests odd_days)
