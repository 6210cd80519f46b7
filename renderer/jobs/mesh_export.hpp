// Exports of triangles alone: STL, OBJ and GLB.
#pragma once

#include "primitives/formats/output_file.hpp"
#include "renderer/api/cargo.hpp"
#include "renderer/jobs/export.hpp"

namespace filigree {

/// Whether a generated item has colours other than its material's.
bool has_own_colors(const Cargo::Item& item, const Description& scene);

void export_stl(OutputFile& file, Cargo& cargo, const ExportJob& job);
void export_obj(OutputFile& file, Cargo& cargo, const ExportJob& job);
void export_glb(OutputFile& file, Cargo& cargo, const ExportJob& job);

}  // namespace filigree
