# A level crossing. Routes close and open it, unless the operator has taken it over.
railmesh_logic: 1
process_types:
  - id: crossing
    uses: {barriers: barriers}
    states: [open, warning, closing, closed, opening]
    variables:
      mode: [automatic, manual]
      booked: boolean                        # by a route
      shut: boolean                          # what is asked for; the states carry it out
      timer: 0..2
    manual:
      close:
        assign: {mode: manual, shut: true}
        then: wait
      open:
        verify: not booked
        assign: {mode: manual, shut: false}
        then: wait
      restore:
        assign: {mode: automatic, shut: booked}
        then: wait
    automatic:
      close:
        assign: {booked: true, shut: true if mode is automatic}
        then: wait
      open:
        assign: {booked: false, shut: false if mode is automatic}
        then: wait
    resume:
      open:
        verify: {that: shut, else: terminate}
        assign: {state: warning}
        then: continue
      warning:
        verify: {that: timer is 2, else: {send: barriers.warn, assign: {timer: timer + 1}, then: wait}}
        assign: {state: closing, timer: 0}
        then: continue
      closing:
        verify:
          - {that: shut, else: {assign: {state: opening}, then: continue}}
          - {that: barriers.position is down, else: {send: [barriers.warn, barriers.lower], then: wait}}
        send: barriers.warn
        assign: {state: closed}
        then: wait
      closed:                                # only as long as each cycle proves it again
        assign: {state: closing}
        then: continue
      opening:
        verify:
          - {that: not shut, else: {assign: {state: warning}, then: continue}}
          - {that: barriers.position is up, else: {send: [barriers.warn, barriers.raise], then: wait}}
        assign: {state: open}
