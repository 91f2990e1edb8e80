railmesh_library(switchbox USES railmesh_protocol)
railmesh_subfolders()
