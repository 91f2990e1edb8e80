# At 600 s Mover is half way along S1, Waiter stands before S1, and Turner has reversed in B.2. Stayer ends its day
# in M.2, so the planner imposes an order: though it asks first, it may have M.2 only after Turner.
railmesh: 1
name: Mid-journey
segments:
  - {id: A.1, length: 300, speed: 60, station: Aston}
  - {id: A.2, length: 300, speed: 60, station: Aston}
  - {id: S1, length: 6000, speed: 20}
  - {id: M.1, length: 300, speed: 60, direction: ab, station: Moor}
  - {id: M.2, length: 300, speed: 60, direction: ba, station: Moor}
  - {id: S2, length: 1200}
  - {id: B.1, length: 300, speed: 60, station: Bay}
  - {id: B.2, length: 300, speed: 60, station: Bay}
boxes:
  - {id: A.end1, kind: buffer, b: A.1}
  - {id: West, kind: portal, b: A.2}
  - {id: P1, kind: point, a: [A.1, A.2], b: S1}
  - {id: X1, kind: crossing, across: {S1: 5500}}
  - {id: P2, kind: point, a: S1, b: [M.1, M.2]}
  - {id: P3, kind: point, a: [M.1, M.2], b: S2}
  - {id: P4, kind: point, a: S2, b: [B.1, B.2]}
  - {id: B.end1, kind: buffer, a: B.1}
  - {id: B.end2, kind: buffer, a: B.2}
train_types:
  - {id: dmu, length: 42, max_speed: 120, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1, brake_delay: 2}
trains:
  - {id: Mover, type: dmu, start: A.1, depart: 30, stops: [Moor, B.2]}
  - {id: Waiter, type: dmu, start: M.2, depart: 200, stops: [West]}
  - {id: Turner, type: dmu, start: M.1, depart: 30, stops: [B.2, Moor, A.1]}
  - {id: Stayer, type: dmu, start: B.1, depart: 10, stops: [M.2]}
