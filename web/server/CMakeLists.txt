find_package(Boost 1.74 REQUIRED)
railmesh_library(web_server USES railmesh_report Boost::headers Threads::Threads)
