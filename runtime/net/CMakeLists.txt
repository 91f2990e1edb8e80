railmesh_library(net USES railmesh_security railmesh_proto grpc++_reflection)
