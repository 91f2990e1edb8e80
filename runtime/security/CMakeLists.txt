find_package(OpenSSL REQUIRED)
railmesh_library(security USES railmesh_runtime OpenSSL::Crypto)
