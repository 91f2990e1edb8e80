# The Isle of Man Steam Railway, from Douglas (the A end) to Port Erin (the B end): single track, five passing
# loops, and a level crossing box for each of 21 roads. Sidings are left out. The distances are real; the
# speeds, the train and its timetable are not. A crossing is named for its kilometre post from Douglas.
railmesh: 1
name: Isle of Man Steam Railway
credit: Distances © OpenStreetMap contributors, ODbL 1.0
settings: {overlap: 10, clearance: 20} # the usual clearance on narrow gauge

segments:
  - {id: DOU.1, length: 185, speed: 25, station: Douglas}
  - {id: DOU.2, length: 185, speed: 25, station: Douglas}
  - {id: DOU-PSO, length: 4783, speed: 40}
  - {id: PSO.down, length: 166, speed: 25, direction: ab, station: Port Soderick}
  - {id: PSO.up, length: 166, speed: 25, direction: ba, station: Port Soderick}
  - {id: PSO-SAN, length: 3870, speed: 40}
  - {id: SAN.down, length: 201, speed: 25, direction: ab, station: Santon}
  - {id: SAN.up, length: 201, speed: 25, direction: ba, station: Santon}
  - {id: SAN-BAL, length: 4114, speed: 40}
  - {id: BAL.down, length: 202, speed: 25, direction: ab, station: Ballasalla}
  - {id: BAL.up, length: 202, speed: 25, direction: ba, station: Ballasalla}
  - {id: BAL-CAS, length: 2282, speed: 40, halts: {Ronaldsway: 1284}}
  - {id: CAS.down, length: 263, speed: 25, direction: ab, station: Castletown}
  - {id: CAS.up, length: 263, speed: 25, direction: ba, station: Castletown}
  - {id: CAS-COL, length: 4348, speed: 40, halts: {Ballabeg: 2324}}
  - {id: COL.down, length: 228, speed: 25, direction: ab, station: Colby}
  - {id: COL.up, length: 228, speed: 25, direction: ba, station: Colby}
  - {id: COL-PER, length: 3994, speed: 40, halts: {The Level: 1101, Port St Mary: 3062}}
  - {id: PER.1, length: 188, speed: 25, station: Port Erin}
  - {id: PER.2, length: 188, speed: 25, station: Port Erin}

boxes:
  - {id: DOU.stop1, kind: buffer, b: DOU.1}
  - {id: DOU.stop2, kind: buffer, b: DOU.2}
  - {id: DOU.west, kind: point, a: [DOU.1, DOU.2], b: DOU-PSO}
  - {id: PSO.east, kind: point, a: DOU-PSO, b: [PSO.down, PSO.up]}
  - {id: PSO.west, kind: point, a: [PSO.down, PSO.up], b: PSO-SAN}
  - {id: SAN.east, kind: point, a: PSO-SAN, b: [SAN.down, SAN.up]}
  - {id: SAN.west, kind: point, a: [SAN.down, SAN.up], b: SAN-BAL}
  - {id: BAL.east, kind: point, a: SAN-BAL, b: [BAL.down, BAL.up]}
  - {id: BAL.west, kind: point, a: [BAL.down, BAL.up], b: BAL-CAS}
  - {id: CAS.east, kind: point, a: BAL-CAS, b: [CAS.down, CAS.up]}
  - {id: CAS.west, kind: point, a: [CAS.down, CAS.up], b: CAS-COL}
  - {id: COL.east, kind: point, a: CAS-COL, b: [COL.down, COL.up]}
  - {id: COL.west, kind: point, a: [COL.down, COL.up], b: COL-PER}
  - {id: PER.stop1, kind: buffer, a: PER.1}
  - {id: PER.stop2, kind: buffer, a: PER.2}
  - {id: PER.east, kind: point, a: COL-PER, b: [PER.1, PER.2]}
  - {id: km1.56, kind: crossing, across: {DOU-PSO: 1376}}
  - {id: km5.67, kind: crossing, across: {PSO-SAN: 534}}
  - {id: km10.02, kind: crossing, across: {SAN-BAL: 811}}
  - {id: km10.12, kind: crossing, across: {SAN-BAL: 917}}
  - {id: km10.38, kind: crossing, across: {SAN-BAL: 1175}}
  - {id: km12.17, kind: crossing, across: {SAN-BAL: 2961}}
  - {id: km13.06, kind: crossing, across: {SAN-BAL: 3853}}
  - {id: km13.54, kind: crossing, across: {BAL-CAS: 15}}
  - {id: km14.80, kind: crossing, across: {BAL-CAS: 1278}}
  - {id: km15.87, kind: crossing, across: {CAS.down: 67, CAS.up: 67}}
  - {id: km16.28, kind: crossing, across: {CAS-COL: 218}}
  - {id: km17.64, kind: crossing, across: {CAS-COL: 1570}}
  - {id: km19.19, kind: crossing, across: {CAS-COL: 3125}}
  - {id: km20.36, kind: crossing, across: {CAS-COL: 4291}}
  - {id: km20.61, kind: crossing, across: {COL.down: 198, COL.up: 198}}
  - {id: km21.37, kind: crossing, across: {COL-PER: 731}}
  - {id: km21.75, kind: crossing, across: {COL-PER: 1110}}
  - {id: km22.52, kind: crossing, across: {COL-PER: 1874}}
  - {id: km23.18, kind: crossing, across: {COL-PER: 2535}}
  - {id: km23.68, kind: crossing, across: {COL-PER: 3036}}
  - {id: km24.57, kind: crossing, across: {COL-PER: 3932}}

train_types:
  - {id: steam, length: 65, max_speed: 40, acceleration: 0.3, service_brake: 0.4, emergency_brake: 0.7, brake_delay: 3}

trains:
  - id: Down1
    type: steam
    start: DOU.1
    depart: 0
    stops: [Port Soderick, Santon, Ballasalla, Ronaldsway, Castletown, Ballabeg, Colby, The Level, Port St Mary, Port Erin]
  - id: Up1
    type: steam
    start: PER.1
    depart: 0
    stops: [Port St Mary, The Level, Colby, Ballabeg, Castletown, Ronaldsway, Ballasalla, Santon, Port Soderick, Douglas]
  - id: Down2
    type: steam
    start: DOU.2
    depart: "00:20"
    stops: [Port Soderick, Santon, Ballasalla, Ronaldsway, Castletown, Ballabeg, Colby, The Level, Port St Mary, Port Erin]
  - id: Up2
    type: steam
    start: PER.2
    depart: "00:20"
    stops: [Port St Mary, The Level, Colby, Ballabeg, Castletown, Ronaldsway, Ballasalla, Santon, Port Soderick, Douglas]
