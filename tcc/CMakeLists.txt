railmesh_library(tcc USES railmesh_protocol)
railmesh_subfolders()
