find_package(Protobuf REQUIRED)
find_program(GRPC_CPP_PLUGIN grpc_cpp_plugin REQUIRED)

set(out ${CMAKE_CURRENT_BINARY_DIR}/railmesh/v1)
set(schemas railmesh/v1/railway.proto railmesh/v1/node.proto railmesh/v1/links.proto)
set(generated ${out}/railway.pb.cc ${out}/node.pb.cc ${out}/links.pb.cc ${out}/node.grpc.pb.cc)
add_custom_command(
  OUTPUT ${generated}
  COMMAND ${Protobuf_PROTOC_EXECUTABLE} --cpp_out=${CMAKE_CURRENT_BINARY_DIR} ${schemas}
  COMMAND ${Protobuf_PROTOC_EXECUTABLE} --grpc_out=${CMAKE_CURRENT_BINARY_DIR}
          --plugin=protoc-gen-grpc=${GRPC_CPP_PLUGIN} railmesh/v1/node.proto
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  DEPENDS ${schemas})
# Generated files repeat each other's static names.
set_source_files_properties(${generated} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# By name, since pkg-config takes ten seconds to walk through Abseil.
set(grpc_libraries grpc++ grpc gpr absl_synchronization)

railmesh_library(proto SOURCES railway_fields.cpp envelope_fields.cpp ${generated}
                 USES railmesh_protocol protobuf::libprotobuf ${grpc_libraries})
target_include_directories(railmesh_proto SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR})
