# Geometry as plain arrays, and its files. cmake/folders.cmake explains add_folder.

add_folder(base GROUP data)
add_folder(simd GROUP tracing)
add_folder(text GROUP data SETUP formula_parser tex)
add_folder(bytecode GROUP data SETUP expression USES simd text)
add_folder(data GROUP data SETUP column_roles USES text)
add_folder(cloud GROUP data USES data text)
add_folder(mesh GROUP data USES cloud data LIBRARIES PkgConfig::OpenMesh)
add_folder(surface GROUP data USES mesh text LIBRARIES OpenSubdiv)
add_folder(attractor GROUP data SETUP patch_ifs USES cloud surface)
add_folder(equations GROUP data SETUP equation_head system USES bytecode cloud text)
add_folder(integrators GROUP data USES bytecode equations simd text)
add_folder(dynamics GROUP data SETUP catalogue USES bytecode cloud data equations integrators text)
add_folder(escape GROUP data SETUP escape_system USES bytecode equations simd)
add_folder(packing GROUP data SETUP mirror_group)
add_folder(curve GROUP data SETUP grammar_text USES cloud surface text)
add_folder(weave GROUP data USES curve surface)
add_folder(solid GROUP data SETUP solid_system USES attractor curve mesh surface LIBRARIES PkgConfig::Qhull)
add_folder(fit GROUP data USES mesh surface)
add_folder(io/table GROUP data SETUP table_header table_preamble USES data text)
add_folder(io/read GROUP data SETUP npy_header ply_header ply_notes
  USES data io/table text
  LIBRARIES nlohmann_json::nlohmann_json PkgConfig::libzip ZLIB::ZLIB)
add_folder(io/write GROUP data SETUP output_file USES mesh LIBRARIES nlohmann_json::nlohmann_json)
add_folder(io/models GROUP setup
  USES attractor curve io/write mesh surface text
  LIBRARIES nlohmann_json::nlohmann_json)
