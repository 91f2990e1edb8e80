# The engine is apart, so that the search of signalled layouts links no controller.
set(engine budget.cpp search.cpp state_store.cpp)
railmesh_library(search SOURCES ${engine} USES railmesh_domain)

file(GLOB sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${engine})
railmesh_library(verify SOURCES ${sources} USES railmesh_search railmesh_switchbox railmesh_tcc railmesh_formats)

railmesh_subfolders()
