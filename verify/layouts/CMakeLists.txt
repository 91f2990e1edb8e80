railmesh_library(layouts USES railmesh_search)
