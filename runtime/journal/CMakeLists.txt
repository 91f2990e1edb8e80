find_package(SQLite3 REQUIRED)
railmesh_library(journal USES railmesh_security railmesh_proto SQLite::SQLite3)
