pkg_check_modules(modbus REQUIRED IMPORTED_TARGET libmodbus)
pkg_check_modules(gps REQUIRED IMPORTED_TARGET libgps)
railmesh_library(hardware USES railmesh_domain PkgConfig::modbus PkgConfig::gps Threads::Threads)
