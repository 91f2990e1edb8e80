find_package(rapidcheck REQUIRED)
railmesh_unit_tests(railway USES railmesh_campaign rapidcheck)
