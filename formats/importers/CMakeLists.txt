find_package(pugixml REQUIRED)
pkg_check_modules(import_libraries REQUIRED IMPORTED_TARGET libzip expat zlib)
find_package(BZip2 REQUIRED)

railmesh_library(importers
  USES railmesh_formats railmesh_protocol pugixml::pugixml PkgConfig::import_libraries BZip2::BZip2 Threads::Threads)
