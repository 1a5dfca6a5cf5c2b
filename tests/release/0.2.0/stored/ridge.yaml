format_version: 1
depot: {lat: 47.0, lon: 10.0}
terrain: [ridge.asc]
altitude_m: 35
record_s: 20
clearance_m: 18
max_height_m: 130
standoff_m: 30
sides: 3
uav: {preset: x500, acceleration_mps2: 2, jerk_mps3: 1}
zones:
  - {name: farm, center: {lat: 47.001, lon: 10.002}, radius_m: 30}
  - {name: nest, center: {lat: 46.999, lon: 10.002}, radius_m: 30, ceiling_m: 30}
  - {name: approach, center: {lat: 47.002, lon: 9.998}, radius_m: 120, floor_amsl_m: 640}
targets:
  - {id: mast, lat: 47.002, lon: 10.004, height_m: 45, width_m: 6, shot: orbit}
  - {id: silo, lat: 46.998, lon: 10.009, height_m: 25, shot: look, bearing_deg: 90}
  - {id: hut, lat: 47.003, lon: 9.997, shot: photo}
  - {id: weir, lat: 46.997, lon: 10.0, altitude_m: 25}
