#include "renderer/objects/generators/cage.hpp"

#include <utility>

#include "primitives/fit/fit.hpp"
#include "primitives/mesh/data_mesh.hpp"
#include "renderer/objects/common/data_table.hpp"
#include "renderer/objects/generators/surface_models.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/platform/session.hpp"

namespace filigree {

namespace {

/// Measured peak memory of fitting a cage.
constexpr double fit_bytes_per_triangle = 600, fit_bytes_per_patch = 30'000;

/// Fits a cage of about `patches` patches to the file's mesh, in the file's own coordinates. Warnings from
/// reading the file are added to the result's `remarks`.
FittedCage fit_to_file(const InputFile& file, int patches, const LoadOptions& loading) {
    std::vector<std::string> warnings;
    DataSet data = data_of(file, {}, [&](const std::string& message) { warnings.push_back(message); });
    data.colors = {};
    const TriangleSet mesh = weld_mesh(std::exchange(data, {})).triangles;
    const auto count = static_cast<double>(mesh.triangles.size());
    if (count == 0)
        throw InputError({file.path.string()},
                         "'fit' needs a mesh, and the file has no face with three different corners");
    const std::string what =
        fmt::format("fitting {} patches to {} triangles", count_text(patches), count_text(count));
    check_memory(count * fit_bytes_per_triangle + patches * fit_bytes_per_patch, loading.origin.of("fit"), what,
                 "lower 'fit', or use a coarser mesh");
    Clock::time_point last_told = Clock::now();
    FittedCage fit = fit_cage(mesh, patches, [&](double share) {
        loading.cancel.throw_if_requested();
        if (seconds_since(last_told) < 2) return;
        last_told = Clock::now();
        loading.note(fmt::format("{}: {:.0f}%", what, 100 * share));
    });
    fit.remarks.insert(fit.remarks.begin(), warnings.begin(), warnings.end());
    return fit;
}

}  // namespace

std::vector<Key> CageKeys::cage_keys() {
    return {key("file", file, input_file()), key("refine", refine, whole<int>(0, 10)),
            key("fit", fit, whole<int>(1, max_fitted_patches))};
}

Cage CageKeys::load_cage(const LoadOptions& loading) const {
    Cage cage;
    if (fit) {
        const auto fitted = loading.cache.get(fmt::format("fit {} {}", file->digest, *fit),
                                              [&] { return fit_to_file(*file, *fit, loading); });
        if (loading.companion.empty()) std::ranges::for_each(fitted->remarks, loading.warn_of(*file));
        cage.polygons = fitted->cage;
        cage.corrected = fitted->follows_limbs;
        for (Vec3& vertex : cage.polygons.vertices) vertex = loading.transform * vertex;
        cage.facts = {{"fit_error", Value::Table{{"rms", fitted->rms_error}, {"max", fitted->max_error}}}};
    } else {
        cage.polygons = without_keyholes(load_polygons(*file, loading));
        cage.corrected = cage.polygons.has_keyholes;
    }
    cage.patches = subdivide(cage.polygons, refine, *file, loading);
    return cage;
}

void CageKeys::check_needs_no_fit(const ObjectChecks& checks) const {
    const std::string extension = file ? file->extension() : "";
    checks.require(fit || (extension != ".ply" && extension != ".stl" && extension != ".off"), "file",
                   "this file is a mesh, and no cage; add fit = 2000 to fit a cage of so many patches to it");
}

}  // namespace filigree
