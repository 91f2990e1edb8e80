# A point. One route at a time books it, and it is driven only while its track is clear.
railmesh_logic: 1
process_types:
  - id: switch
    uses: {machine: point_machine, tracks: [track_circuit]}
    states: [resting, to_normal, to_reverse, normal, reverse]
    variables: {booked: boolean}
    automatic:
      book_normal: {assign: {booked: true, state: to_normal}, then: continue}
      book_reverse: {assign: {booked: true, state: to_reverse}, then: continue}
      release: {assign: {booked: false, state: resting}}
    resume:
      resting: terminate
      to_normal:
        verify:
          that: machine.position is normal
          else: {verify: not any tracks.occupied, send: machine.to_normal, then: wait}
        assign: {state: normal}
        then: wait
      to_reverse:
        verify:
          that: machine.position is reverse
          else: {verify: not any tracks.occupied, send: machine.to_reverse, then: wait}
        assign: {state: reverse}
        then: wait
      normal: {assign: {state: to_normal}, then: continue}          # each cycle proves it again
      reverse: {assign: {state: to_reverse}, then: continue}
