# Geometry as plain arrays, and its files. cmake/folders.cmake explains add_folder.

add_folder(base GROUP geometry)
add_folder(text GROUP geometry LIBRARIES PkgConfig::muparser)
add_folder(data GROUP geometry USES text)
add_folder(cloud GROUP geometry USES data text)
add_folder(mesh GROUP geometry USES cloud data LIBRARIES PkgConfig::OpenMesh)
add_folder(surface GROUP geometry USES mesh text LIBRARIES OpenSubdiv)
add_folder(attractor GROUP geometry USES surface)
add_folder(curve GROUP geometry USES cloud surface text)
add_folder(solid GROUP geometry USES attractor curve mesh surface LIBRARIES PkgConfig::Qhull)
add_folder(fit GROUP geometry USES mesh surface)
add_folder(io/table GROUP geometry USES data text)
add_folder(io/read GROUP geometry
  USES data io/table text
  LIBRARIES nlohmann_json::nlohmann_json PkgConfig::libzip ZLIB::ZLIB)
add_folder(io/write GROUP geometry USES mesh LIBRARIES nlohmann_json::nlohmann_json)
add_folder(io/models GROUP geometry
  USES attractor curve io/write mesh surface text
  LIBRARIES nlohmann_json::nlohmann_json)
