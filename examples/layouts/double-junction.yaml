# A double-track branch leaves a double-track main line. Down trains run from A to B, and up trains back.
# The down branch crosses the up main on a diamond. The format has no diamonds, so the control table keeps
# the two routes over it apart: R4 locks P101 away from it.
railmesh: 1
name: Double junction
segments:
  - {id: DownIn, length: 400, direction: ab}
  - {id: D1, length: 600, direction: ab}
  - {id: D2, length: 600, direction: ab}
  - {id: D3, length: 200, direction: ab}
  - {id: DM1, length: 600, direction: ab}
  - {id: DM2, length: 800, direction: ab}
  - {id: DownMainOut, length: 400, direction: ab}
  - {id: DB1, length: 200, speed: 50, direction: ab}
  - {id: DB2, length: 400, speed: 50, direction: ab}
  - {id: DB3, length: 800, direction: ab}
  - {id: DownBranchOut, length: 400, direction: ab}
  - {id: UpMainIn, length: 400, direction: ba}
  - {id: UM1, length: 1200, direction: ba}
  - {id: UM2, length: 200, direction: ba}
  - {id: UpBranchIn, length: 400, direction: ba}
  - {id: UB1, length: 800, direction: ba}
  - {id: UB2, length: 200, speed: 50, direction: ba}
  - {id: U1, length: 200, direction: ba}
  - {id: U2, length: 600, direction: ba}
  - {id: U3, length: 600, direction: ba}
  - {id: U4, length: 600, direction: ba}
  - {id: UpOut, length: 400, direction: ba}
boxes:
  - {id: West.down, kind: portal, b: DownIn}
  - {id: J1, kind: boundary, a: DownIn, b: D1}
  - {id: J2, kind: boundary, a: D1, b: D2}
  - {id: J3, kind: boundary, a: D2, b: D3}
  - {id: P101, kind: point, a: D3, b: [DM1, DB1]}
  - {id: J4, kind: boundary, a: DM1, b: DM2}
  - {id: J5, kind: boundary, a: DM2, b: DownMainOut}
  - {id: East.down, kind: portal, a: DownMainOut}
  - {id: J6, kind: boundary, a: DB1, b: DB2}
  - {id: J7, kind: boundary, a: DB2, b: DB3}
  - {id: J8, kind: boundary, a: DB3, b: DownBranchOut}
  - {id: South.down, kind: portal, a: DownBranchOut}
  - {id: West.up, kind: portal, b: UpOut}
  - {id: J9, kind: boundary, a: UpOut, b: U4}
  - {id: J10, kind: boundary, a: U4, b: U3}
  - {id: J11, kind: boundary, a: U3, b: U2}
  - {id: J12, kind: boundary, a: U2, b: U1}
  - {id: P102, kind: point, a: U1, b: [UM2, UB2]}
  - {id: J13, kind: boundary, a: UM2, b: UM1}
  - {id: J14, kind: boundary, a: UM1, b: UpMainIn}
  - {id: East.up, kind: portal, a: UpMainIn}
  - {id: J15, kind: boundary, a: UB2, b: UB1}
  - {id: J16, kind: boundary, a: UB1, b: UpBranchIn}
  - {id: South.up, kind: portal, a: UpBranchIn}
signals:
  - {id: S1, from: DownIn, to: D1}
  - {id: S3, from: D2, to: D3}
  - {id: S5, from: DM1, to: DM2}
  - {id: S7, from: DB2, to: DB3}
  - {id: S2, from: UpMainIn, to: UM1}
  - {id: S4, from: UM1, to: UM2}
  - {id: S6, from: UpBranchIn, to: UB1}
  - {id: S8, from: UB1, to: UB2}
  - {id: S10, from: U2, to: U3}
routes:
  - {id: R1, signal: S1, clear: [D1, D2]}
  - {id: R3M, signal: S3, points: {P101: DM1}, clear: [D3, DM1], release: {P101: DM1}}
  - {id: R3B, signal: S3, points: {P101: DB1}, clear: [D3, DB1, DB2], release: {P101: DB2}}
  - {id: R5, signal: S5, clear: [DM2]}
  - {id: R7, signal: S7, clear: [DB3]}
  - {id: R2, signal: S2, clear: [UM1]}
  - {id: R4, signal: S4, points: {P102: UM2}, clear: [UM2, U1, U2], release: {P102: U2}, red: [S8], flank: {P101: DM1}}
  - {id: R6, signal: S6, clear: [UB1]}
  - {id: R8, signal: S8, points: {P102: UB2}, clear: [UB2, U1, U2], release: {P102: U2}}
  - {id: R10, signal: S10, clear: [U3, U4]}
