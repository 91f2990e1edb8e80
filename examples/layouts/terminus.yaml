# A single line ends in two platforms. A train stops at the buffers, reverses and waits for its starter.
railmesh: 1
name: Terminus on a single line
segments:
  - {id: Line, length: 500}
  - {id: Approach, length: 400, speed: 40}
  - {id: Throat, length: 100, speed: 40}
  - {id: North, length: 200, speed: 25, station: Harbour}
  - {id: South, length: 200, speed: 25, station: Harbour}
boxes:
  - {id: Town, kind: portal, b: Line}
  - {id: J1, kind: boundary, a: Line, b: Approach}
  - {id: J2, kind: boundary, a: Approach, b: Throat}
  - {id: P1, kind: point, a: Throat, b: [North, South]}
  - {id: North.end, kind: buffer, a: North}
  - {id: South.end, kind: buffer, a: South}
signals:
  - {id: Home, from: Line, to: Approach}
  - {id: NorthStarter, from: North, to: Throat}
  - {id: SouthStarter, from: South, to: Throat}
routes:
  - {id: InNorth, signal: Home, points: {P1: North}, clear: [Approach, Throat, North], release: {P1: North}}
  - {id: InSouth, signal: Home, points: {P1: South}, clear: [Approach, Throat, South], release: {P1: South}}
  - {id: OutNorth, signal: NorthStarter, points: {P1: North}, clear: [Throat, Approach], release: {P1: Approach}}
  - {id: OutSouth, signal: SouthStarter, points: {P1: South}, clear: [Throat, Approach], release: {P1: Approach}}
