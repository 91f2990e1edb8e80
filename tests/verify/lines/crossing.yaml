railmesh: 1
name: A train runs over a level crossing and back, and another runs over its second track
segments:
  - {id: Up, length: 2000, halts: {Home: 200, Gate: 1020}}
  - {id: Down, length: 2000, halts: {Near: 200, Far: 1800}}
boxes:
  - {id: X, kind: crossing, across: {Up: 1000, Down: 1000}}
  - {id: u1, kind: buffer, b: Up}
  - {id: u2, kind: buffer, a: Up}
  - {id: d1, kind: buffer, b: Down}
  - {id: d2, kind: buffer, a: Down}
train_types:
  - {id: dmu, length: 42, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1}
trains:
  - {id: T1, type: dmu, start: Up, stops: [Home, Gate, Home]}
  - {id: T2, type: dmu, start: Down, stops: [Near, Far]}
