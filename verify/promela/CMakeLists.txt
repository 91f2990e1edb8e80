railmesh_library(promela USES railmesh_verify)
