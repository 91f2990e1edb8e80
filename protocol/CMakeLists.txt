railmesh_library(protocol USES railmesh_domain)
