railmesh_unit_tests(rules USES railmesh_rules)
