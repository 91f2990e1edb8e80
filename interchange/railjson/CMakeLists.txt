railmesh_library(railjson USES railmesh_survey)
