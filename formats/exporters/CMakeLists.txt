find_package(pugixml REQUIRED)

railmesh_library(exporters USES railmesh_formats railmesh_protocol pugixml::pugixml)
