# Three aircraft at their docks, which Gazebo flies in a few minutes. The card holds two clips.
format_version: 1
origin: {lat: 47.4, lon: 8.5}
altitude_m: 8
record_s: 5
margin_m: 4
uav: {preset: x500, storage_s: 10}
docks:
  - {name: west, x: -20, y: 0}
  - {name: middle, x: 0, y: 0}
  - {name: east, x: 20, y: 0}
zones:
  - {name: Tank, center: {x: -34, y: 10}, radius_m: 3}
targets:
  - {id: crane, x: -48, y: 16}
  - {id: gate, x: -44, y: -14}
  - {id: mast, x: -4, y: 34}
  - {id: silo, x: 8, y: 38}
  - {id: roof, x: 12, y: 18}
  - {id: vent, x: 20, y: 26}
  - {id: pump, x: 44, y: 8}
  - {id: shed, x: 40, y: -18}
