# Built on demand by daemons.py.
add_executable(grant-probe EXCLUDE_FROM_ALL grant_probe.cpp)
target_link_libraries(grant-probe PRIVATE railmesh_host railmesh_planner)
