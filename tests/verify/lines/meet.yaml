railmesh: 1
name: Two trains meet on a single line between two points
segments:
  - {id: A1, length: 300}
  - {id: A2, length: 300}
  - {id: S, length: 2000}
  - {id: B1, length: 300}
  - {id: B2, length: 300}
boxes:
  - {id: P, kind: point, a: [A1, A2], b: S}
  - {id: Q, kind: point, a: S, b: [B1, B2]}
  - {id: a1, kind: buffer, b: A1}
  - {id: a2, kind: buffer, b: A2}
  - {id: b1, kind: buffer, a: B1}
  - {id: b2, kind: buffer, a: B2}
train_types:
  - {id: dmu, length: 42, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1}
trains:
  - {id: T1, type: dmu, start: A1, stops: [B1]}
  - {id: T2, type: dmu, start: B2, stops: [A2]}
