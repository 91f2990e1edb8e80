file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(railmesh ${sources})
target_link_libraries(railmesh PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json
  railmesh_import railmesh_campaign railmesh_live railmesh_remote railmesh_promela railmesh_verify_logic
  railmesh_rules railmesh_layouts railmesh_safety_case railmesh_web_server railmesh_deploy)

# CLI11 costs ten seconds in every file that includes it, so all such files are compiled as one.
set_target_properties(railmesh PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
