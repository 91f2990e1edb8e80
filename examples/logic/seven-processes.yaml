# The third configuration: two tracks of two sections each, which share a point.
#
#   ---- SignalA ---- TA1 ----+---- TA2 ----
#                       Point |
#   ---- SignalB ---- TB1 ----+---- TB2 ----
railmesh_logic: 1
name: Two routes over one point
include: [types/equipment.yaml, types/shunt.yaml, types/crossing.yaml, types/liberation.yaml, types/switch.yaml]

equipment:
  - {id: SignalA, type: signal}
  - {id: SignalB, type: signal}
  - {id: Machine, type: point_machine, behaviour: random}
  - {id: TA1, type: track_circuit, behaviour: random}
  - {id: TA2, type: track_circuit, behaviour: random}
  - {id: TB1, type: track_circuit, behaviour: random}
  - {id: TB2, type: track_circuit, behaviour: random}

processes:
  - {id: Point, type: switch, uses: {machine: Machine, tracks: [TA1, TB1]}}
  - {id: A1, type: liberation, uses: {track: TA1, before: [], crossings: [], switches: [Point]}}
  - {id: A2, type: liberation, uses: {track: TA2, before: [A1], crossings: [], switches: []}}
  - {id: B1, type: liberation, uses: {track: TB1, before: [], crossings: [], switches: [Point]}}
  - {id: B2, type: liberation, uses: {track: TB2, before: [B1], crossings: [], switches: []}}
  - id: RouteA
    type: shunt
    uses: {signal: SignalA, crossings: [], normal: [Point], reverse: [], sections: [A1, A2], tracks: [TA1, TA2]}
  - id: RouteB
    type: shunt
    uses: {signal: SignalB, crossings: [], normal: [], reverse: [Point], sections: [B1, B2], tracks: [TB1, TB2]}

# There is no crossing here, so the point takes its place in the requirements.
requirements:
  - {id: free-way-a, always: SignalA.clear implies Machine.position is normal and not TA1.occupied and not TA2.occupied}
  - {id: free-way-b, always: SignalB.clear implies Machine.position is reverse and not TB1.occupied and not TB2.occupied}
  - {id: stays-normal, once: SignalA.clear, then: not Machine.to_reverse, until: A1.state is free}
  - {id: stays-reverse, once: SignalB.clear, then: not Machine.to_normal, until: B1.state is free}
  - id: not-under-a-train
    never: (Machine.to_normal or Machine.to_reverse) and (TA1.occupied or TB1.occupied)
  - {id: trains-move-a, possible: SignalA.clear}
  - {id: trains-move-b, possible: SignalB.clear}
