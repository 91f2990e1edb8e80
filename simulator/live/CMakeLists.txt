railmesh_library(live USES railmesh_simulator railmesh_remote railmesh_rig railmesh_switchbox_logic
                           railmesh_tcc_logic nlohmann_json::nlohmann_json)
