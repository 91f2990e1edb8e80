# The safety case for the demo line. Evaluate it with:
#   railmesh case examples/safety-case/case.yaml --report case.html
railmesh: 1
name: Safety case for the Isle of Man demo line
scenario: ../isle-of-man.yaml
rules: [rules.yaml]

argument:
  goal: Under railmesh, the line's trains do no harm and all get home.
  context:
    - Harm is a collision, a derailment, overspeed, or a train on a crossing that is open to the road.
    - This case is an example. The line's speeds, trains and rules are made up, and nobody has approved it.
  assumption:
    - Brakes perform as the train type says, and odometers stay within their stated error.
    - A locked point does not move by itself, and no message is forged.
  supported_by:
    - strategy: Argue over the track data, the protocol and the equipment in turn.
      justification: A correct protocol still derails on wrong data, and neither helps if a fault defeats them.
      supported_by:
        - goal: The track data describes a line that can be worked safely.
          assumption: The data matches the track on the ground.
          supported_by:
            - evidence: A train that waits in a loop or at a terminus stands clear of the points.
              rule: [segment-length, berth-length, overlap]
            - evidence: A train can stop within any berth.
              rule: braking-room
            - evidence: The speed limits suit the points, the crossings and the register.
              rule: [turnout-speed, crossing-speed, speed-register]
            - evidence: Opposing trains can pass at every loop, and no delay can deadlock the timetable.
              rule: [loop-directions, deadlock]

        - goal: The controllers never give two trains the same track, whatever the radio does.
          supported_by:
            - strategy: Search every order of events for the two ways in which trains compete here.
              justification: >
                The whole timetable is too large to search. Each single line between two loops is worked by
                the same rules, so a search of one stands for the others; the campaigns cover them together.
              supported_by:
                - evidence: Two trains want one single line from opposite ends.
                  scenario: meet.yaml
                  verify: {crashes: 1}
                - evidence: One train follows another into a loop.
                  scenario: follow.yaml
                  verify: {crashes: 1, cancels: 1}

        - goal: No fault within the model causes harm, and the trains finish once it ends.
          context: A campaign samples faults at random. It is evidence, not proof.
          supported_by:
            - evidence: Computers crash, freeze, lose their radio or lose their disks.
              campaign: {runs: 20, faults: [crash, pause, partition, wipe]}
            - evidence: Sensors, points and barriers fail.
              campaign: {runs: 20, faults: [sensor_pulse, sensor_dead, sensor_stuck, point_jam, point_lost_detection, barrier_jam]}
            - evidence: Drivers ignore the cab display, and odometers drift.
              campaign: {runs: 20, faults: [reckless_driver, odometry_drift]}
            - evidence: All kinds of fault strike together.
              campaign: {runs: 40}
