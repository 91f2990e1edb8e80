set(engine search.cpp state_store.cpp)
railmesh_library(search SOURCES ${engine} USES railmesh_domain)
railmesh_subfolders()
