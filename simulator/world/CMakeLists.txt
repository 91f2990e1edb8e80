railmesh_library(world USES railmesh_domain)
