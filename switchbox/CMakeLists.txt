railmesh_library(switchbox USES railmesh_planner)
railmesh_subfolders()
