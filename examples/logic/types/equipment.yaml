# The equipment of the three shunting examples.
railmesh_logic: 1
equipment_types:
  - id: signal
    controls: [clear]                        # it shows stop in every cycle that does not clear it

  - id: track_circuit
    readings: {occupied: boolean}

  - id: barriers
    readings: {position: [up, between, down]}
    controls: [warn, lower, raise]
    contradictory: [lower, raise]
    moves:
      - {when: lower and position is up, assign: {position: between}}
      - {when: lower and position is between, assign: {position: down}}
      - {when: raise and position is down, assign: {position: between}}
      - {when: raise and position is between, assign: {position: up}}

  - id: point_machine
    readings: {position: [normal, between, reverse]}
    controls: [to_normal, to_reverse]
    contradictory: [to_normal, to_reverse]
    moves:
      - {when: to_reverse and position is normal, assign: {position: between}}
      - {when: to_reverse and position is between, assign: {position: reverse}}
      - {when: to_normal and position is reverse, assign: {position: between}}
      - {when: to_normal and position is between, assign: {position: normal}}
