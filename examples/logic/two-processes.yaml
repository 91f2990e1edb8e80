# A route over a level crossing whose barriers report anything at all, at any time. It follows the first
# configuration of Cimatti and others, "Formal Verification of a Railway Interlocking System using Model Checking".
railmesh_logic: 1
name: A route and a crossing
include: [types/equipment.yaml, types/shunt.yaml, types/crossing.yaml, types/liberation.yaml, types/switch.yaml]

equipment:
  - {id: Signal, type: signal}
  - {id: Barriers, type: barriers, behaviour: random}

processes:
  - {id: LC, type: crossing, uses: {barriers: Barriers}}
  - {id: Route, type: shunt, uses: {signal: Signal, crossings: [LC], normal: [], reverse: [], sections: [], tracks: []}}

# The paper's other two are checked in every logic: no controls contradict each other, and every cycle ends.
requirements:
  - id: free-way
    about: The signal clears only while the crossing is closed.
    always: Signal.clear implies Barriers.position is down
  - id: stays-closed
    about: Restoring a crossing that was closed by hand does not open it in front of a train.
    once: Signal.clear and LC.mode is manual
    then: not Barriers.raise
    until: Route.state is resting
  - {id: trains-move, possible: Signal.clear}
  - {id: road-opens, possible: LC.state is open}
