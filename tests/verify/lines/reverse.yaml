railmesh: 1
name: One train reverses on a point, and another on level crossings
segments:
  - {id: A1, length: 400}
  - {id: A2, length: 400}
  - {id: S, length: 120}
  - {id: R, length: 800, halts: {Home: 80, Ford: 500}}
boxes:
  - {id: P, kind: point, a: [A1, A2], b: S}
  - {id: X, kind: crossing, across: {R: 400}}
  - {id: Y, kind: crossing, across: {R: 520}}
  - {id: a1, kind: buffer, b: A1}
  - {id: a2, kind: buffer, b: A2}
  - {id: s, kind: buffer, a: S}
  - {id: r1, kind: buffer, b: R}
  - {id: r2, kind: buffer, a: R}
train_types:
  - {id: dmu, length: 100, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1}
trains:
  - {id: T1, type: dmu, start: A1, stops: [S, A1]}
  - {id: T2, type: dmu, start: R, stops: [Home, Ford, Home]}
