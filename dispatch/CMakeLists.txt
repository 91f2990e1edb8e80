railmesh_library(dispatch USES railmesh_planner)
railmesh_subfolders()
