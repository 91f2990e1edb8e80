railmesh_library(monitor USES railmesh_protocol)
railmesh_subfolders()
