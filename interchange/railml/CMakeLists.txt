railmesh_library(railml USES railmesh_survey)
