railmesh: 1
name: "branch, loops 3, trains 3"
segments:
  - {id: A.1, length: 800, speed: 60, direction: ab, station: A}
  - {id: A.2, length: 800, speed: 60, direction: ba, station: A}
  - {id: S1, length: 6450, speed: 120, gradient: -4}
  - {id: L1.1, length: 300, speed: 60, direction: both, station: L1}
  - {id: L1.2, length: 300, speed: 60, direction: both, station: L1}
  - {id: S2, length: 5450, speed: 80, gradient: 12}
  - {id: B0, length: 400, speed: 60}
  - {id: C0, length: 400, speed: 60}
  - {id: BS1, length: 3500, speed: 100, gradient: -9}
  - {id: BL1.1, length: 300, speed: 60, direction: both, station: BL1}
  - {id: BL1.2, length: 300, speed: 60, direction: both, station: BL1}
  - {id: BS2, length: 4900, speed: 80, gradient: 5}
  - {id: CS1, length: 3850, speed: 100, gradient: 1}
  - {id: CL1.1, length: 300, speed: 60, direction: both, station: CL1}
  - {id: CL1.2, length: 300, speed: 60, direction: both, station: CL1}
  - {id: CS2, length: 3500, speed: 80, gradient: 12}
  - {id: B.1, length: 800, speed: 60, direction: ab, station: B}
  - {id: B.2, length: 800, speed: 60, direction: ba, station: B}
  - {id: C.1, length: 800, speed: 60, direction: ab, station: C}
  - {id: C.2, length: 800, speed: 60, direction: ba, station: C}
boxes:
  - {id: A.end1, kind: portal, b: A.1}
  - {id: A.end2, kind: portal, b: A.2}
  - {id: XS1, kind: crossing, across: {S1: 890}}
  - {id: P1a, kind: point, a: [A.1, A.2], b: S1}
  - {id: P1b, kind: point, a: S1, b: [L1.1, L1.2]}
  - {id: P2a, kind: point, a: [L1.1, L1.2], b: S2}
  - {id: Fork, kind: point, a: S2, b: [B0, C0]}
  - {id: XBS1, kind: crossing, across: {BS1: 1230}}
  - {id: BP1a, kind: boundary, a: B0, b: BS1}
  - {id: BP1b, kind: point, a: BS1, b: [BL1.1, BL1.2]}
  - {id: XBS2, kind: crossing, across: {BS2: 660}}
  - {id: BP2a, kind: point, a: [BL1.1, BL1.2], b: BS2}
  - {id: XCS1, kind: crossing, across: {CS1: 2590}}
  - {id: CP1a, kind: boundary, a: C0, b: CS1}
  - {id: CP1b, kind: point, a: CS1, b: [CL1.1, CL1.2]}
  - {id: XCS2, kind: crossing, across: {CS2: 2180}}
  - {id: CP2a, kind: point, a: [CL1.1, CL1.2], b: CS2}
  - {id: B.end1, kind: portal, a: B.1}
  - {id: B.end2, kind: portal, a: B.2}
  - {id: B.P, kind: point, a: BS2, b: [B.1, B.2]}
  - {id: C.end1, kind: portal, a: C.1}
  - {id: C.end2, kind: portal, a: C.2}
  - {id: C.P, kind: point, a: CS2, b: [C.1, C.2]}
train_types:
  - {id: dmu, length: 42, max_speed: 120, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1, brake_delay: 2}
trains:
  - {id: T1, type: dmu, start: A.end1, depart: 0, stops: [L1, BL1, B.end1]}
  - {id: T2, type: dmu, start: B.end2, depart: 0, stops: [BL1, L1, A.end2]}
  - {id: T3, type: dmu, start: A.end1, depart: 1200, stops: [L1, CL1, C.end1]}
