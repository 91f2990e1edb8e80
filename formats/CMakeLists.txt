pkg_check_modules(libyaml REQUIRED IMPORTED_TARGET yaml-0.1)
railmesh_library(formats USES railmesh_domain PkgConfig::libyaml)
