railmesh_library(diagram USES railmesh_web)
