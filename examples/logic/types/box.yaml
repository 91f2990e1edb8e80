# A switch box and its trains, as a logic sees them. The logic says nothing of who gets a lock.
railmesh_logic: 1
equipment_types:
  - id: box
    readings:
      wanted: boolean                        # a train has the lock; false for at least a cycle between two locks
      heading: [ab, ba]                      # of that train
    hidden:
      passing: boolean                       # it has heard that all is set, and may be here until it gives up the lock
    controls: [set]                          # the equipment is proved right for it, in this cycle
    moves:
      - {may: not wanted, assign: {wanted: true, heading: ab}}
      - {may: not wanted, assign: {wanted: true, heading: ba}}
      - {may: wanted and set, assign: {passing: true}}
      - {may: wanted, assign: {wanted: false, heading: ab, passing: false}}
