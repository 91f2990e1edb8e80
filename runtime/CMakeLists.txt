find_package(OpenSSL REQUIRED)
railmesh_library(config SOURCES config.cpp identity.cpp USES railmesh_formats OpenSSL::Crypto)

railmesh_subfolders()
