file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(railmesh ${sources})
target_link_libraries(railmesh PRIVATE railmesh_options railmesh_domain CLI11::CLI11 nlohmann_json::nlohmann_json)
foreach(library protocol formats importers exporters dispatch remote simulator campaign live verify rules layouts safety_case web deploy)
  target_link_libraries(railmesh PRIVATE $<TARGET_NAME_IF_EXISTS:railmesh_${library}>)
endforeach()

# CLI11 costs ten seconds in every file that includes it, so all such files are compiled as one.
set_target_properties(railmesh PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
