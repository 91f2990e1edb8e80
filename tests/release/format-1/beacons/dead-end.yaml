railmesh: 1
name: "dead-end, loops 3, trains 3"
until: 43200
segments:
  - {id: A.1, length: 300, speed: 60, direction: both, station: A}
  - {id: A.2, length: 300, speed: 60, direction: both, station: A}
  - {id: S1, length: 4000, speed: 120, gradient: 6}
  - {id: L1.1, length: 300, speed: 60, direction: ab, station: L1}
  - {id: L1.2, length: 300, speed: 60, direction: ba, station: L1}
  - {id: S2, length: 6200, speed: 120, gradient: -10}
  - {id: L2.1, length: 300, speed: 60, direction: ab, station: L2}
  - {id: L2.2, length: 300, speed: 60, direction: ba, station: L2}
  - {id: S3, length: 5500, speed: 120, gradient: -4}
  - {id: L3.1, length: 300, speed: 60, direction: ab, station: L3}
  - {id: L3.2, length: 300, speed: 60, direction: ba, station: L3}
  - {id: S4, length: 5500, speed: 120, gradient: 5}
  - {id: B.1, length: 300, speed: 60, direction: both, station: B}
boxes:
  - {id: A.end1, kind: buffer, b: A.1}
  - {id: A.end2, kind: buffer, b: A.2}
  - {id: XS1, kind: crossing, across: {S1: 3020}}
  - {id: P1a, kind: point, a: [A.1, A.2], b: S1}
  - {id: P1b, kind: point, a: S1, b: [L1.1, L1.2]}
  - {id: XS2, kind: crossing, across: {S2: 4880}}
  - {id: P2a, kind: point, a: [L1.1, L1.2], b: S2}
  - {id: P2b, kind: point, a: S2, b: [L2.1, L2.2]}
  - {id: XS3, kind: crossing, across: {S3: 4270}}
  - {id: P3a, kind: point, a: [L2.1, L2.2], b: S3}
  - {id: P3b, kind: point, a: S3, b: [L3.1, L3.2]}
  - {id: XS4, kind: crossing, across: {S4: 3870}}
  - {id: P4a, kind: point, a: [L3.1, L3.2], b: S4}
  - {id: B.end1, kind: buffer, a: B.1}
  - {id: B.P, kind: boundary, a: S4, b: B.1}
train_types:
  - {id: dmu, length: 42, max_speed: 120, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1, brake_delay: 2}
trains:
  - {id: T1, type: dmu, start: L3.2, stops: [A, B], repeat: true}
  - {id: T2, type: dmu, start: L1.1, stops: [B, A], repeat: true}
  - {id: T3, type: dmu, start: L3.1, stops: [B, A], repeat: true}
