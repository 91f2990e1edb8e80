railmesh_library(history USES railmesh_web)
