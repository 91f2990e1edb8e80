# ../two-processes.yaml with one mistake in the type crossing, marked WRONG.
# The crossing waits for its barriers within the cycle, but readings change only between cycles.
railmesh_logic: 1
name: A cycle that never ends
include: [../types/equipment.yaml, ../types/shunt.yaml, ../types/liberation.yaml, ../types/switch.yaml]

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
          - {that: barriers.position is down, else: {send: [barriers.warn, barriers.lower], then: continue}}
          # WRONG: the line above ended in "wait"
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

equipment:
  - {id: Signal, type: signal}
  - {id: Barriers, type: barriers, behaviour: random}

processes:
  - {id: LC, type: crossing, uses: {barriers: Barriers}}
  - {id: Route, type: shunt, uses: {signal: Signal, crossings: [LC], normal: [], reverse: [], sections: [], tracks: []}}

requirements:
  - id: free-way
    about: The signal clears only while the crossing is closed.
    always: Signal.clear implies Barriers.position is down
  - id: stays-closed
    about: Restoring a crossing that was closed by hand does not open it in front of a train.
    once: Signal.clear and LC.mode is manual
    then: not Barriers.raise
    until: Route.state is resting
  - {id: trains-move, possible: Signal.clear}
  - {id: road-opens, possible: LC.state is open}
