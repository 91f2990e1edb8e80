railmesh_library(rig USES railmesh_domain)
