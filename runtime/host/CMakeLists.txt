railmesh_library(host USES railmesh_field railmesh_journal CLI11::CLI11)
