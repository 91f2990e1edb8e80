railmesh: 1
name: "timetable, loops 3, trains 3"
segments:
  - {id: A.1, length: 800, speed: 60, direction: ab, station: A}
  - {id: A.2, length: 800, speed: 60, direction: ba, station: A}
  - {id: S1, length: 3350, speed: 80, gradient: 6}
  - {id: L1.1, length: 300, speed: 60, direction: ab, station: L1}
  - {id: L1.2, length: 300, speed: 60, direction: ba, station: L1}
  - {id: S2, length: 5350, speed: 120, gradient: 3}
  - {id: L2.1, length: 300, speed: 60, direction: ab, station: L2}
  - {id: L2.2, length: 300, speed: 60, direction: ba, station: L2}
  - {id: S3, length: 3100, speed: 80, gradient: 3}
  - {id: L3.1, length: 300, speed: 60, direction: ab, station: L3}
  - {id: L3.2, length: 300, speed: 60, direction: ba, station: L3}
  - {id: S4, length: 4950, speed: 120, gradient: 1}
  - {id: B.1, length: 800, speed: 60, direction: ab, station: B}
  - {id: B.2, length: 800, speed: 60, direction: ba, station: B}
boxes:
  - {id: A.end1, kind: portal, b: A.1}
  - {id: A.end2, kind: portal, b: A.2}
  - {id: XS1, kind: crossing, across: {S1: 1860}}
  - {id: P1a, kind: point, a: [A.1, A.2], b: S1}
  - {id: P1b, kind: point, a: S1, b: [L1.1, L1.2]}
  - {id: XS2, kind: crossing, across: {S2: 1670}}
  - {id: P2a, kind: point, a: [L1.1, L1.2], b: S2}
  - {id: P2b, kind: point, a: S2, b: [L2.1, L2.2]}
  - {id: P3a, kind: point, a: [L2.1, L2.2], b: S3}
  - {id: P3b, kind: point, a: S3, b: [L3.1, L3.2]}
  - {id: P4a, kind: point, a: [L3.1, L3.2], b: S4}
  - {id: B.end1, kind: portal, a: B.1}
  - {id: B.end2, kind: portal, a: B.2}
  - {id: B.P, kind: point, a: S4, b: [B.1, B.2]}
train_types:
  - {id: dmu, length: 42, max_speed: 120, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1, brake_delay: 2}
trains:
  - {id: T1, type: dmu, start: A.end1, depart: 0, stops: [L1, L2, L3, B.end1]}
  - {id: T2, type: dmu, start: B.end2, depart: 0, stops: [L3, L2, L1, A.end2]}
  - {id: T3, type: dmu, start: A.end1, depart: 1200, stops: [L1, L2, L3, B.end1]}
