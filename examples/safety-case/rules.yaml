# A railway's own design rules, for the demo line. Like the line's speeds, they are made up.
railmesh: 1

tables:
  speed_limits: speed-limits.csv

parameters:
  turnout_speed: 25 # km/h
  crossing_speed: 40 # km/h

rules:
  - id: speed-register
    about: Every limit in the register of speed limits is in the line's data.
    for: SELECT segment, reason, max_speed, speed FROM speed_limits LEFT JOIN segments ON id = segment
    require: speed <= max_speed
    message: "{segment} allows {speed} km/h; the register has {max_speed} km/h ({reason})"

  - id: turnout-speed
    about: The branches of every point are limited to the speed of a turnout.
    for: |
      SELECT p.id AS point, s.id AS segment, speed
      FROM points p JOIN segments s ON s.id IN (first_branch, second_branch)
    require: speed <= :turnout_speed
    message: "{segment} allows {speed} km/h over {point}"

  - id: crossing-speed
    about: No train crosses a road faster than the line's crossings are built for.
    for: SELECT crossing, segment, speed FROM crossings JOIN segments ON id = segment
    require: speed <= :crossing_speed
    message: "{segment} allows {speed} km/h over {crossing}"

  - id: loop-directions
    about: Every passing loop has one track for each direction.
    for: |
      SELECT station, sum(direction = 'ab') AS down, sum(direction = 'ba') AS up
      FROM segments WHERE station IS NOT NULL GROUP BY station
      HAVING NOT max(a_box IN (SELECT id FROM boxes WHERE kind = 'buffer') OR b_box IN (SELECT id FROM boxes WHERE kind = 'buffer'))
    require: down = 1 AND up = 1
    message: "{station} has {down} down and {up} up tracks"
