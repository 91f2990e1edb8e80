find_package(pugixml REQUIRED)
find_package(BZip2 REQUIRED)
pkg_check_modules(unpacking REQUIRED IMPORTED_TARGET libzip expat zlib)

railmesh_library(import USES railmesh_osm railmesh_railml railmesh_railjson railmesh_sumo railmesh_import_timetable
  railmesh_memory)
railmesh_subfolders()
