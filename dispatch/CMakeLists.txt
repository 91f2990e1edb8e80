railmesh_library(dispatch USES railmesh_protocol)
railmesh_subfolders()
