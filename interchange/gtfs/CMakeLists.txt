railmesh_library(gtfs USES railmesh_survey PkgConfig::unpacking)
