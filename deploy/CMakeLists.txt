pkg_check_modules(zmq REQUIRED IMPORTED_TARGET libzmq)
railmesh_library(deploy USES railmesh_config railmesh_protocol PkgConfig::zmq)
