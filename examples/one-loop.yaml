# The smallest line on which trains meet: two portals, one passing loop and a level crossing.
railmesh: 1
name: One loop
settings: {clearance: 40}
segments:
  - {id: West, length: 1500}
  - {id: Lee.1, length: 300, speed: 50, station: Lee}
  - {id: Lee.2, length: 300, speed: 50, station: Lee}
  - {id: East, length: 1800}
boxes:
  - {id: WestGate, kind: portal, b: West}
  - {id: P1, kind: point, a: West, b: [Lee.1, Lee.2]}
  - {id: P2, kind: point, a: [Lee.1, Lee.2], b: East}
  - {id: MillRoad, kind: crossing, across: {East: 900}}
  - {id: EastGate, kind: portal, a: East}
train_types:
  - {id: railcar, length: 40, max_speed: 80, acceleration: 0.8, service_brake: 0.6, emergency_brake: 1.2, brake_delay: 2}
trains:
  - {id: Down, type: railcar, start: WestGate, stops: [Lee, EastGate]}
  - {id: Up, type: railcar, start: EastGate, stops: [Lee, WestGate]}
