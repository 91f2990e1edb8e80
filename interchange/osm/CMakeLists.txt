railmesh_library(osm USES railmesh_survey PkgConfig::unpacking BZip2::BZip2 Threads::Threads)
