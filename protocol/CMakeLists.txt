file(GLOB sources CONFIGURE_DEPENDS *.cpp planner/*.cpp)
railmesh_library(protocol SOURCES ${sources} USES railmesh_domain)
