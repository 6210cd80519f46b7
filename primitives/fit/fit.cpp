#include "primitives/fit/fit.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "primitives/base/error.hpp"
#include "primitives/fit/candidate.hpp"

namespace filigree {

namespace {

/// If Misfit::astray is above this fraction, the cage is taken to span gaps with webs or to miss limbs.
constexpr double most_astray = 0.002;
/// RMS errors, as fractions of the mesh's diagonal. Below the small one a second fit is not worth trying, and
/// above the large one the error is plainly visible.
constexpr double small_error = 0.002, large_error = 0.005;

bool is_too_many(const CandidateCage& fit, int patches) {
    return static_cast<double>(fit.cage.face_count()) > 1.05 * patches;
}

/// Returns whether the limb cage `other` should replace the `even` cage. It must be far better, so that
/// existing scenes keep their pictures where they can.
bool replaces(const CandidateCage& other, const CandidateCage& even, int patches, double diagonal) {
    if (is_too_many(other, patches) && other.cage.face_count() > even.cage.face_count()) return false;
    const double ratio = other.misfit.rms / even.misfit.rms;
    // When the RMS error is small, a little stray area is more often a sharp edge than a web across a gap, so
    // the threshold is twice as high.
    const bool has_webs = even.misfit.astray > most_astray / (even.misfit.rms > small_error * diagonal ? 2 : 1);
    if (has_webs && other.misfit.astray < even.misfit.astray / 2 && ratio < 1) return true;
    if (has_webs || even.misfit.rms > large_error * diagonal) return ratio < 0.75;
    if (is_too_many(even, patches) && !is_too_many(other, patches)) return ratio < 1;
    return ratio < 1.0 / 3 && !other.rounds_creases;
}

}  // namespace

FittedCage fit_cage(const TriangleSet& set, int patches, const std::function<void(double)>& progress) {
    std::vector<std::string> repairs;
    Manifold mesh = mended(set, repairs);
    if (!(mesh.area() > 1e-3)) throw InputError("the mesh has no area to fit patches to");
    find_creases(mesh, std::max<std::size_t>((patches + 1) / 3, 400), 0, repairs);
    const double diagonal = world_bounds(LocalSpace(), set.vertices).diagonal().norm();
    progress(0.1);
    CandidateCage best = even_fit(mesh, patches, [&](double share) { progress(0.1 + 0.6 * share); });
    bool follows_limbs = false;
    if (best.misfit.rms > small_error * diagonal || best.misfit.astray > most_astray ||
        is_too_many(best, patches)) {
        std::optional<CandidateCage> other =
            limb_fit(mesh, patches, [&](double share) { progress(0.7 + 0.3 * share); });
        follows_limbs = other && replaces(*other, best, patches, diagonal);
        if (follows_limbs) best = std::move(*other);
    }

    FittedCage fit{best.cage, best.misfit.rms / diagonal, best.misfit.greatest / diagonal, {}, follows_limbs};
    if (best.rounds_creases)
        repairs.emplace_back("sharp edges along its thin parts, or far smaller than a patch, were rounded");
    if (!repairs.empty())
        fit.remarks.push_back(fmt::format("to fit it, the mesh was mended: {}", fmt::join(repairs, "; ")));
    if (is_too_many(best, patches)) {
        fit.remarks.push_back(
            fmt::format("fit = {} is too few for its parts, holes and sharp edges, so {} patches are used",
                        patches, count_text(static_cast<double>(fit.cage.face_count()))));
    }
    if (best.folds > 0)
        fit.remarks.push_back(fmt::format(
            "{} of the patches are folded, where the shape is too fine for them; raise 'fit'", best.folds));
    if (fit.rms_error > 0.015)
        fit.remarks.push_back(fmt::format(
            "the patches lie {:.1f}% of its diagonal from the mesh (rms); raise 'fit' for a likeness",
            100 * fit.rms_error));
    else if (best.misfit.astray > 0.05)
        fit.remarks.emplace_back("the patches cut across gaps, or miss thin parts; raise 'fit' to follow them");
    for (Vec3& vertex : fit.cage.vertices) vertex = set.space.to_world(vertex);
    return fit;
}

}  // namespace filigree
