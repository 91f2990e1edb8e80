# The second configuration: a track in three parts. A train waits on the first, and the crossing is in the last.
#
#   ---- Signal ---- T1 ----|---- T2, with LC ----
railmesh_logic: 1
name: A route that the train frees
include: [types/equipment.yaml, types/shunt.yaml, types/crossing.yaml, types/liberation.yaml, types/switch.yaml]

equipment:
  - {id: Signal, type: signal}
  - {id: Barriers, type: barriers, behaviour: slow}
  - {id: T1, type: track_circuit, behaviour: random}
  - {id: T2, type: track_circuit, behaviour: random}

processes:
  - {id: LC, type: crossing, uses: {barriers: Barriers}}
  - {id: Near, type: liberation, uses: {track: T1, before: [], crossings: [], switches: []}}
  - {id: Far, type: liberation, uses: {track: T2, before: [Near], crossings: [LC], switches: []}}
  - id: Route
    type: shunt
    uses: {signal: Signal, crossings: [LC], normal: [], reverse: [], sections: [Near, Far], tracks: [T1, T2]}

requirements:
  - id: free-way
    about: The signal clears only while the crossing is closed and the track is clear.
    always: Signal.clear implies Barriers.position is down and not T1.occupied and not T2.occupied
  - id: stays-closed
    about: Restoring a crossing that was closed by hand does not open it in front of a train.
    once: Signal.clear and LC.mode is manual
    then: not Barriers.raise
    until: Far.state is free and not T2.occupied
  - {id: trains-move, possible: Signal.clear}
  - {id: road-opens, possible: LC.state is open}
