railmesh_unit_tests(tcc USES railmesh_memory railmesh_formats)
railmesh_subfolders()
