railmesh_library(tcc USES railmesh_planner)
railmesh_subfolders()
