// Exports a scene to the mesh formats: STL, OBJ and GLB.
#pragma once

#include "primitives/io/write/output_file.hpp"
#include "renderer/api/scene_export.hpp"
#include "renderer/jobs/export.hpp"

namespace filigree {

/// Whether the object's geometry, or a cut through it, has colours other than its material's.
bool has_own_colors(const Object& object, const GeometryTraits& traits, const Description& scene);

void export_stl(OutputFile& file, SceneExporter& exporter, const ExportJob& job);
void export_obj(OutputFile& file, SceneExporter& exporter, const ExportJob& job);
void export_glb(OutputFile& file, SceneExporter& exporter, const ExportJob& job);

}  // namespace filigree
