find_package(GTest REQUIRED)
add_custom_target(unit_tests)

# railmesh_unit_tests(NAME USES target...)
# The GoogleTest program NAME_tests, from every .cpp file of the current folder.
function(railmesh_unit_tests name)
  cmake_parse_arguments(arg "" "" "USES" ${ARGN})
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name}_tests ${sources})
  target_link_libraries(${name}_tests PRIVATE railmesh_options GTest::gmock_main ${arg_USES})
  set_target_properties(${name}_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  add_test(NAME ${name} COMMAND ${name}_tests --gtest_brief=1 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  add_dependencies(unit_tests ${name}_tests)
endfunction()

railmesh_subfolders()
