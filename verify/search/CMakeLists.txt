railmesh_library(search USES railmesh_domain)
