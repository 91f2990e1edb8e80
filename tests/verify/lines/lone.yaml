railmesh: 1
name: One train and one box, so that nobody else remembers what both have lost
segments:
  - {id: S1, length: 1000}
  - {id: S2, length: 1000}
boxes:
  - {id: J, kind: boundary, a: S1, b: S2}
  - {id: a, kind: buffer, b: S1}
  - {id: b, kind: buffer, a: S2}
train_types:
  - {id: dmu, length: 42, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1}
trains:
  - {id: T, type: dmu, start: S1, stops: [S2]}
