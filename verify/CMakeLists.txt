railmesh_subfolders()
