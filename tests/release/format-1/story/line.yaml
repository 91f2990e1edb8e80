# First runs out, reverses and comes back, and only then wants the track on which Second is parked.
railmesh: 1
name: A jam after a reversal
segments:
  - {id: Bay, length: 300}
  - {id: Spur, length: 300}
  - {id: Line, length: 2000}
  - {id: Far, length: 300}
  - {id: Other, length: 300}
boxes:
  - {id: BayEnd, kind: buffer, b: Bay}
  - {id: SpurEnd, kind: buffer, b: Spur}
  - {id: P1, kind: point, a: [Bay, Spur], b: Line}
  - {id: X1, kind: crossing, across: {Line: 1000}}
  - {id: P2, kind: point, a: Line, b: [Far, Other]}
  - {id: FarEnd, kind: buffer, a: Far}
  - {id: OtherEnd, kind: buffer, a: Other}
train_types:
  - {id: dmu, length: 42, max_speed: 80, acceleration: 0.8, service_brake: 0.5, emergency_brake: 1.1}
trains:
  - {id: First, type: dmu, start: Bay, stops: [Far, Bay, Other]}
  - {id: Second, type: dmu, start: Other, stops: []}
