railmesh: 1
name: The two points of a crossover protect each other's flank
segments:
  - {id: U1, length: 400}
  - {id: U2, length: 400}
  - {id: D1, length: 400}
  - {id: D2, length: 400}
  - {id: C, length: 80}
boxes:
  - {id: P, kind: point, a: U1, b: [C, U2], flank: {U2: {Q: D1}}}
  - {id: Q, kind: point, a: [C, D1], b: D2, flank: {D1: {P: U2}}}
  - {id: u1, kind: buffer, b: U1}
  - {id: u2, kind: buffer, a: U2}
  - {id: d1, kind: buffer, b: D1}
  - {id: d2, kind: buffer, a: D2}
train_types:
  - {id: dmu, length: 42, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1}
trains:
  - {id: T1, type: dmu, start: U1, stops: [U2]}
  - {id: T2, type: dmu, start: D2, stops: [D1]}
