# Masts on made-up hills. With terrain, every height is above the ground.
format_version: 1
depot: {lat: 46.5, lon: 11.3}
terrain: hills.asc
altitude_m: 40
uav: {preset: x500, cruise_speed_mps: 8}
shot: look
record_s: 15
zones:
  - {name: farm, center: {lat: 46.4982, lon: 11.3042}, radius_m: 70}
  - {name: cableway, center: {lat: 46.5028, lon: 11.2968}, radius_m: 50, ceiling_m: 35}
targets:
  - {id: M01, lat: 46.50036, lon: 11.30235, height_m: 30}
  - {id: M02, lat: 46.50081, lon: 11.30469, height_m: 35}
  - {id: M03, lat: 46.50126, lon: 11.30704, height_m: 42, shot: orbit, record_s: 40}
  - {id: M04, lat: 46.50153, lon: 11.30939, height_m: 30}
  - {id: M05, lat: 46.50234, lon: 11.31147, height_m: 35}
  - {id: M06, lat: 46.49775, lon: 11.30913, height_m: 42}
  - {id: M07, lat: 46.49622, lon: 11.31121, height_m: 30}
  - {id: M08, lat: 46.50198, lon: 11.29791, height_m: 35}
  - {id: M09, lat: 46.50369, lon: 11.29570, height_m: 42}
  - {id: M10, lat: 46.50504, lon: 11.29374, height_m: 30, shot: orbit, record_s: 40}
  - {id: M11, lat: 46.50558, lon: 11.29113, height_m: 35}
  - {id: M12, lat: 46.49703, lon: 11.29922, height_m: 42}
  - {id: M13, lat: 46.49442, lon: 11.29791, height_m: 30, shot: photo}
  - {id: M14, lat: 46.49370, lon: 11.30156, height_m: 35}
