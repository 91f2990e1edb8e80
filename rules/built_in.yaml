# The rules that "railmesh check" always applies. An error makes a line unsafe or unworkable. Advice points
# to what the controllers cope with, at a cost in time or margin.
railmesh: 1

parameters:
  least_segment_length: 30 # m
  position_error: 10 # m, at each end of a standing train
  warning_time: 27 # s, from a crossing's first light to the train
  flank_reach: 1000 # m; a point farther away than this is not suggested as flank protection

rules:
  # Track and trains

  - id: segment-length
    about: No segment is so short that a long vehicle could bridge it.
    severity: advice
    for: SELECT id, length, :least_segment_length AS least FROM segments
    require: length >= least
    message: segment {id} is {length} m long; lengthen it to {least} m, or join it to a neighbour

  - id: clearance
    about: Each point says how far along its branches a train is clear of the other.
    severity: advice
    for: SELECT id, clearance FROM points WHERE NOT (SELECT signalled FROM settings)
    require: clearance > 0
    message: >
      point {id} has no clearance, so a train may stand where another would strike it;
      give "clearance", the metres to its fouling point

  - id: berth-length
    about: Trains fit the berths that they run through.
    severity: advice
    for: |
      SELECT DISTINCT segment, type, s.clear_length AS room, t.length AS needs
      FROM berths JOIN traffic USING (segment)
      JOIN segments s ON s.id = segment JOIN train_types t ON t.id = type
    require: needs <= room
    message: a train of type {type} ({needs} m) is longer than berth {segment} ({room} m clear), so it cannot wait there alone

  - id: overlap
    about: A berth that holds a train also holds its overlap and its position error.
    severity: advice
    for: |
      SELECT DISTINCT segment, type, s.clear_length AS room, t.length + overlap + 2 * :position_error AS needs
      FROM settings, berths JOIN traffic USING (segment)
      JOIN segments s ON s.id = segment JOIN train_types t ON t.id = type
      WHERE t.length <= s.clear_length
    require: needs <= room
    message: berth {segment} is {room} m long between its fouling points, but a train of type {type} needs {needs} m with its overlap and position error

  - id: braking-room
    about: A train that enters a berth at its speed limit can stop within it.
    severity: advice
    for: |
      SELECT segment, type, heading, traffic.speed, s.length AS room,
        round(traffic.speed / 3.6 * (brake_delay + traffic.speed / 3.6 / 2 / max(emergency_brake + 9.81 * rise / 1000, 0))) AS needs
      FROM berths JOIN traffic USING (segment)
      JOIN segments s ON s.id = segment JOIN train_types t ON t.id = type
    require: needs <= room
    message: >
      a train of type {type} needs {needs} m to stop from {speed} km/h in berth {segment}, which is {room} m long;
      it will brake before it enters

  - id: crossing-warning
    about: A level crossing can give its full warning while a train runs up from the last point.
    severity: advice
    for: |
      SELECT crossing, segment, box, heading, room, round(:warning_time * s.speed / 3.6) AS needs
      FROM crossing_approaches JOIN segments s ON s.id = segment
    require: needs <= room
    message: >
      crossing {crossing} lies {room} m after {box}, and its warning takes {needs} m at the speed of {segment};
      the road must close before a train passes {box}

  - id: flank
    about: Each point has the flank protection that the track offers.
    severity: advice
    for: |
      SELECT point, branch, guard, lies FROM flank_options
      WHERE distance <= :flank_reach AND NOT (SELECT signalled FROM settings)
    require: EXISTS (SELECT 1 FROM flanks f WHERE (f.point, f.branch, f.guard) = (it.point, it.branch, it.guard))
    message: >
      {guard} could protect the flank of a train on {branch};
      add "flank: {{branch}: {{guard}: {lies}}}" to point {point}

  - id: flank-setting
    about: No flank point is locked towards the point that it protects.
    for: |
      SELECT point, branch, guard, f.lies, o.lies AS away
      FROM flanks f JOIN flank_options o USING (point, branch, guard)
    require: lies = away
    message: the flank of {point} locks {guard} to {lies}, which leads to {point}; lock it to {away}

  - id: time-order
    about: No train is timed to leave a stop before it has left an earlier one.
    for: |
      SELECT train, stop, depart, latest,
        printf('%02d:%02d:%02d', depart / 3600, depart / 60 % 60, depart % 60) AS leaves,
        printf('%02d:%02d:%02d', latest / 3600, latest / 60 % 60, latest % 60) AS earlier
      FROM (SELECT train, stop, s.depart, max(t.depart, max(s.depart) OVER (PARTITION BY train ORDER BY nth)) AS latest
            FROM stops s JOIN trains t ON t.id = train)
      WHERE depart > 0
    require: depart >= latest
    message: >
      train {train} is to leave {stop} at {leaves}, but an earlier departure of it is at {earlier};
      correct one, and write times after midnight as 24:10

  # Signalled layouts. The five "-table" rules are the conditions of Moller et al.

  - id: unguarded
    about: Every entrance is guarded by a signal.
    for: |
      SELECT e.box, segment, to_segment AS next
      FROM entrances e JOIN joins j ON from_segment = segment AND j.heading = e.heading
      WHERE (SELECT signalled FROM settings)
    require: EXISTS (SELECT 1 FROM signals WHERE from_segment = it.segment AND to_segment = it.next)
    message: trains that enter at {box} meet no signal; add one from {segment} to {next}

  - id: clear-table
    about: A route's `clear` has every segment that it runs over.
    for: SELECT route, segment FROM path_segments
    require: EXISTS (SELECT 1 FROM route_clear c WHERE c.route = it.route AND c.segment = it.segment)
    message: route {route} runs over {segment}; add it to "clear"

  - id: point-table
    about: A route's `points` has every point that it runs over.
    for: SELECT route, point, branch FROM path_points
    require: EXISTS (SELECT 1 FROM route_points p WHERE p.route = it.route AND p.point = it.point)
    message: 'route {route} runs over {point}; add "{point}: {branch}" to "points"'

  - id: release-table
    about: Each of a route's points, and no other, is released by a train on that route.
    for: |
      SELECT route, point, segment,
        CASE
          WHEN p.point IS NULL THEN 'releases ' || point || ', which it does not lock; add it to "points" or remove it from "release"'
          WHEN segment IS NULL THEN 'never releases ' || point || '; add it to "release"'
          WHEN NOT EXISTS (SELECT 1 FROM path_segments s WHERE s.route = r.route AND s.segment = r.segment)
            AND NOT EXISTS (SELECT 1 FROM route_clear c WHERE c.route = r.route AND c.segment = r.segment)
            AND NOT EXISTS (SELECT 1 FROM routes WHERE id = r.route AND portal_segment = r.segment)
          THEN 'releases ' || point || ' on ' || segment || ', which is not on the route; name a segment just past the point'
        END AS fault
      FROM route_points p FULL JOIN route_release r USING (route, point)
    require: fault IS NULL
    message: route {route} {fault}

  - id: route-table
    about: Routes that take different track from one signal differ in how a point lies.
    for: |
      WITH pairs AS (
        SELECT a.signal, a.id AS route, b.id AS other FROM routes a JOIN routes b ON a.signal = b.signal AND a.id < b.id)
      SELECT * FROM pairs
      WHERE EXISTS (SELECT segment FROM path_segments WHERE route = pairs.route
                    EXCEPT SELECT segment FROM path_segments WHERE route = other)
        OR EXISTS (SELECT segment FROM route_clear WHERE route = pairs.route
                   EXCEPT SELECT segment FROM route_clear WHERE route = other)
        AND EXISTS (SELECT segment FROM route_clear WHERE route = other
                    EXCEPT SELECT segment FROM route_clear WHERE route = pairs.route)
    require: &a_point_tells_them_apart |
      EXISTS (SELECT 1 FROM route_points a JOIN route_points b USING (point)
              WHERE a.route = it.route AND b.route = it.other AND a.branch <> b.branch)
    message: routes {route} and {other} take different track from {signal}, but set no point differently; correct "points"

  - id: lock-table
    about: Routes from one signal that release their points differently differ in how a point lies.
    for: |
      WITH pairs AS (
        SELECT a.signal, a.id AS route, b.id AS other FROM routes a JOIN routes b ON a.signal = b.signal AND a.id < b.id)
      SELECT * FROM pairs
      WHERE EXISTS (SELECT point, segment FROM route_release WHERE route = pairs.route
                    EXCEPT SELECT point, segment FROM route_release WHERE route = other)
        OR EXISTS (SELECT point, segment FROM route_release WHERE route = other
                   EXCEPT SELECT point, segment FROM route_release WHERE route = pairs.route)
    require: *a_point_tells_them_apart
    message: >
      routes {route} and {other} from {signal} differ in "release", but set no point differently;
      correct "points" or "release"

  - id: route-continuity
    about: The segments in a route's `clear` join up with its signal, however the points lie.
    for: |
      WITH RECURSIVE joined(route, segment) AS (
        SELECT r.id, to_segment FROM routes r JOIN signals s ON s.id = r.signal
        UNION
        SELECT j.route, c.segment
        FROM joined j CROSS JOIN joins here ON here.from_segment = j.segment
        CROSS JOIN joins near ON near.box = here.box
        CROSS JOIN route_clear c ON c.route = j.route AND c.segment = near.to_segment)
      SELECT route, segment, j.route IS NOT NULL AS joins_up FROM route_clear LEFT JOIN joined j USING (route, segment)
    require: joins_up
    message: '{segment} does not join up with the rest of route {route}; fill the gap in "clear", or remove it'

  - id: direction
    about: No route runs against the direction of a segment.
    for: |
      SELECT route, segment, heading, direction
      FROM (SELECT route, segment FROM path_segments UNION ALL SELECT id, portal_segment FROM routes)
      JOIN routes r ON r.id = route JOIN segments s ON s.id = segment
    require: direction IN (heading, 'both')
    message: route {route} runs {heading} over {segment}, which allows only {direction}

  - id: red-table
    about: No route holds its own signal at red.
    for: SELECT route, red.signal, r.signal AS own FROM route_red red JOIN routes r ON r.id = route
    require: signal <> own
    message: route {route} holds its own signal {signal} at red; remove it from "red"

  - id: route-braking
    about: Every type of train can stop between a route's two ends.
    for: |
      WITH runs AS (
        SELECT r.id AS route, signal, r.length AS room, max(speed) AS limit_kmh,
          sum(iif(heading = 'ab', gradient, -gradient) * s.length) / r.length AS rise
        FROM routes r JOIN path_segments ON route = r.id JOIN segments s ON s.id = segment
        WHERE ends_at <> 'portal' GROUP BY r.id)
      SELECT route, signal, t.id AS type, room, min(limit_kmh, max_speed) AS speed,
        round(min(limit_kmh, max_speed) / 3.6 * (brake_delay + min(limit_kmh, max_speed) / 3.6 / 2
          / max(emergency_brake + 9.81 * rise / 1000, 0))) AS needs
      FROM runs, train_types t
    require: needs <= room
    message: >
      a train of type {type} needs {needs} m to stop from {speed} km/h, and route {route} is {room} m long;
      lower the speed or move a signal

  - id: route-overlap
    about: A route's `clear` goes on for the length of the overlap past the signal at its end.
    severity: advice
    for: |
      WITH RECURSIVE beyond(route, heading, segment, room) AS (
        SELECT r.id, r.heading, from_segment, 0 FROM routes r JOIN signals s ON s.id = exit_signal
        UNION
        SELECT b.route, b.heading, s.id, room + s.length
        FROM beyond b CROSS JOIN joins j ON j.from_segment = b.segment AND j.heading = b.heading
        CROSS JOIN route_clear c ON c.route = b.route AND c.segment = j.to_segment
        JOIN segments s ON s.id = c.segment, settings WHERE room < overlap)
      SELECT route, exit_signal AS signal, max(room) AS room, overlap
      FROM beyond JOIN routes r ON r.id = route, settings GROUP BY route
    require: room >= overlap
    message: route {route} proves {room} m clear past {signal}; an overlap takes {overlap} m

  - id: route-flank
    about: Each route has the flank protection that the track offers.
    severity: advice
    for: |
      SELECT route, point, guard, lies FROM path_points JOIN flank_options USING (point, branch)
      WHERE distance <= :flank_reach
    require: |
      EXISTS (SELECT 1 FROM route_flank f WHERE f.route = it.route AND f.point = it.guard)
      OR EXISTS (SELECT 1 FROM route_points p WHERE p.route = it.route AND p.point = it.guard)
    message: '{guard} could protect the flank of route {route} at {point}; add "{guard}: {lies}" to its "flank"'
