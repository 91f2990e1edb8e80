pkg_check_modules(modbus REQUIRED IMPORTED_TARGET libmodbus)
pkg_check_modules(gps REQUIRED IMPORTED_TARGET libgps)
railmesh_library(field USES railmesh_net PkgConfig::modbus PkgConfig::gps)
