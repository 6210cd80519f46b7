#include <numeric>

#include "primitives/fit/cage_weights.hpp"
#include "primitives/fit/candidate.hpp"
#include "primitives/fit/settle.hpp"
#include "primitives/mesh/remesh.hpp"

namespace filigree {

namespace {

/// Returns whether the largest tenth of the triangles have over half of the area.
bool is_lopsided(const Manifold& mesh) {
    std::vector<double> areas(mesh.triangles.size());
    for (std::size_t t = 0; t < areas.size(); ++t) areas[t] = mesh.area_normal(t).norm() / 2;
    std::ranges::sort(areas, std::greater());
    return std::accumulate(areas.begin(), areas.begin() + std::ssize(areas) / 10, 0.0) > mesh.area() / 2;
}

}  // namespace

CandidateCage even_fit(const Manifold& mesh, int patches, const FitProgress& progress) {
    const std::size_t wanted = std::max((patches + 1) / 3, 1);
    Manifold coarse = remeshed(mesh, wanted, [&](double share) { progress(0.6 * share); });
    // If the remesher could not get down to the count, small features may hold nearly all the triangles and
    // leave too few for the overall shape. It is then run again with more.
    if (coarse.triangles.size() > wanted + wanted / 20 && is_lopsided(coarse))
        coarse = remeshed(mesh, 3 * coarse.triangles.size() / 2, [&](double) { progress(0.6); });
    PolygonMesh cage = quad_cage(coarse);
    const NearestPoints surface(mesh);
    const Zones none;
    const Matcher matcher(mesh, surface, cage, none);
    const Settled settled =
        settle_cage(cage, matcher, {1, 6}, [&](double share) { progress(0.65 + 0.35 * share); });
    // A patch that is drawn as attractor points has them on only two of its four edges. Rotating each quad's
    // corners, so that a triangle's three quads form a pinwheel, gives every shared edge its points exactly
    // once.
    for (auto quad = cage.indices.begin(); quad != cage.indices.end(); quad += 4)
        std::rotate(quad, quad + 3, quad + 4);
    return {std::move(cage), matcher.misfit(settled.nets, Matcher::thorough), settled.folds};
}

}  // namespace filigree
