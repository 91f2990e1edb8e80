railmesh: 1
name: A train runs to and fro over segments so short that its front and its rear pass boxes together
segments:
  - {id: S1, length: 1000}
  - {id: M1, length: 1}
  - {id: M2, length: 41}
  - {id: M3, length: 1}
  - {id: S2, length: 1000}
boxes:
  - {id: J, kind: boundary, a: S1, b: M1}
  - {id: K, kind: boundary, a: M1, b: M2}
  - {id: L, kind: boundary, a: M2, b: M3}
  - {id: N, kind: boundary, a: M3, b: S2}
  - {id: a, kind: buffer, b: S1}
  - {id: b, kind: buffer, a: S2}
until: 3600
train_types:
  - {id: dmu, length: 42, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1}
trains:
  - {id: T, type: dmu, start: S1, stops: [S2, S1], repeat: true}
