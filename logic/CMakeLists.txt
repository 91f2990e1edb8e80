railmesh_library(logic USES railmesh_domain)
railmesh_subfolders()
