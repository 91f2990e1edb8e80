railmesh_library(survey USES railmesh_formats pugixml::pugixml)
