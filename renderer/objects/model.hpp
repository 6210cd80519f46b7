// What an object's file or maps hold, moved into the world but not yet iterated.
#pragma once

#include "primitives/attractor/affine_orbit.hpp"
#include "primitives/formats/text_file.hpp"
#include "primitives/surface/chart.hpp"
#include "primitives/surface/polygon_mesh.hpp"
#include "renderer/scene/description.hpp"

namespace filigree {

/// Only the members that the object's type uses are filled.
struct Model {
    std::vector<Patch> patches;
    PolygonMesh mesh;  ///< A mesh object's polygons, or the cage that is drawn.
    AffineSystem system;
    AttractorBounds bounds;
    OrbitSurvey orbit;
};

inline constexpr double bytes_per_patch = 1100;

/// Runs `work`. An InputError that does not say where it arose is placed at the object.
template <class Work>
auto blaming(const ObjectSettings& object, const Work& work) {
    try {
        return work();
    } catch (const InputError& error) {
        if (error.has_location()) throw;
        throw InputError(object.origin.of("file"), error.what());
    }
}

/// A model file's text, unless parsing it could take more memory than there is.
TextFile read_model_text(const std::filesystem::path& path);

Model load_model(const ObjectSettings& object, const Warn& warn);

/// The surface that a curves object lies on. It refers to `model`.
std::vector<Chart> charts_of(const ObjectSettings& object, const Model& model);

}  // namespace filigree
