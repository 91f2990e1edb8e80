railmesh_library(domain USES fmt::fmt)
