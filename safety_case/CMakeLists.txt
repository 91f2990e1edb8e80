find_package(OpenSSL REQUIRED)
railmesh_library(safety_case USES railmesh_rules railmesh_verify railmesh_campaign railmesh_report OpenSSL::Crypto)
