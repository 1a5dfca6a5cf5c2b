# A small site that Gazebo flies in a few minutes. The card holds two clips, so it takes two sorties.
format_version: 1
origin: {lat: 47.4, lon: 8.5}
depot: {x: 0, y: 0}
altitude_m: 8
record_s: 5
margin_m: 4
wind: {speed_mps: 3, from_deg: 270}
uav: {preset: x500, storage_s: 10}
zones:
  - {name: Tank, center: {x: 16, y: 4}, radius_m: 4}
targets:
  - {id: crane, x: 32, y: 6, altitude_m: 10}
  - {id: gate, x: 26, y: 22}
  - {id: mast, x: -14, y: 16}
