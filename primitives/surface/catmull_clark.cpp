#include "primitives/surface/catmull_clark.hpp"

#include <fmt/format.h>
#include <opensubdiv/far/primvarRefiner.h>
#include <opensubdiv/far/topologyDescriptor.h>

#include <map>
#include <memory>

#include "primitives/base/parallel.hpp"
#include "primitives/surface/loop_schaefer.hpp"

namespace filigree {
namespace {

namespace Far = OpenSubdiv::Far;
namespace Sdc = OpenSubdiv::Sdc;

constexpr double most_patches_for_creases = 1 << 20;
constexpr int max_valence = 4096;
/// Loop and Schaefer's masks treat the end of a crease (a dart) as a smooth vertex, which is wrong along the
/// one crease edge that leads to it. These subdivision steps make that edge short.
constexpr int steps_for_crease_ends = 2;

/// Returns the number of subdivision steps after which every crease and corner is either smooth or infinitely
/// sharp.
int steps_to_spend_sharpness(const PolygonMesh& cage) {
    float sharpest = 0;
    for (const auto& crease : cage.creases) {
        if (crease.sharpness < fully_sharp) sharpest = std::max(sharpest, crease.sharpness);
    }
    for (const auto& corner : cage.corners) {
        if (corner.sharpness < fully_sharp) sharpest = std::max(sharpest, corner.sharpness);
    }
    return static_cast<int>(std::ceil(sharpest));
}

/// Whether a fully sharp crease ends at a vertex that is on no boundary.
bool has_loose_crease_end(const PolygonMesh& cage) {
    std::map<std::pair<int, int>, float> sharpness;
    for (const auto& crease : cage.creases) sharpness[std::minmax(crease.from, crease.to)] = crease.sharpness;
    std::map<int, int> creases_at;
    for (const auto& [edge, value] : sharpness) {
        for (const int vertex : {edge.first, edge.second}) creases_at[vertex] += value >= fully_sharp ? 1 : 0;
    }
    std::erase_if(creases_at, [](const auto& entry) { return entry.second != 1; });
    // Count the faces on each edge that leaves a crease's end, to find the ends that are on a boundary.
    std::map<std::pair<int, int>, int> faces_at;
    for (std::size_t f = 0; f < cage.face_count() && !creases_at.empty(); ++f) {
        const auto face = cage.face(f);
        for (std::size_t i = 0; i < face.size(); ++i) {
            if (!creases_at.contains(face[i])) continue;
            ++faces_at[{face[i], face[(i + 1) % face.size()]}];
            ++faces_at[{face[i], face[(i + face.size() - 1) % face.size()]}];
        }
    }
    for (const auto& [edge, faces] : faces_at) {
        if (faces != 2) creases_at.erase(edge.first);
    }
    return !creases_at.empty();
}

std::unique_ptr<Far::TopologyRefiner> make_refiner(const PolygonMesh& cage) {
    std::vector<int> face_sizes;
    face_sizes.reserve(cage.face_count());
    std::vector<int> valences(cage.vertices.size());
    for (std::size_t f = 0; f < cage.face_count(); ++f)
        face_sizes.push_back(static_cast<int>(cage.face(f).size()));
    for (const int vertex : cage.indices) {
        if (++valences[vertex] > max_valence) {
            throw InputError(
                fmt::format("vertex {} is in more than {} faces, which is the limit", vertex + 1, max_valence));
        }
    }
    std::vector<int> crease_ends;
    std::vector<float> crease_weights;
    for (const auto& crease : cage.creases) {
        crease_ends.insert(crease_ends.end(), {crease.from, crease.to});
        crease_weights.push_back(crease.sharpness);
    }
    std::vector<int> corner_vertices;
    std::vector<float> corner_weights;
    for (const auto& corner : cage.corners) {
        corner_vertices.push_back(corner.vertex);
        corner_weights.push_back(corner.sharpness);
    }

    Far::TopologyDescriptor topology;
    topology.numVertices = static_cast<int>(cage.vertices.size());
    topology.numFaces = static_cast<int>(face_sizes.size());
    topology.numVertsPerFace = face_sizes.data();
    topology.vertIndicesPerFace = cage.indices.data();
    topology.numCreases = static_cast<int>(crease_weights.size());
    topology.creaseVertexIndexPairs = crease_ends.data();
    topology.creaseWeights = crease_weights.data();
    topology.numCorners = static_cast<int>(corner_weights.size());
    topology.cornerVertexIndices = corner_vertices.data();
    topology.cornerWeights = corner_weights.data();
    topology.numHoles = static_cast<int>(cage.holes.size());
    topology.holeIndices = cage.holes.data();

    // Loop and Schaefer's boundary masks agree with OpenSubdiv under this rule only.
    Sdc::Options rules;
    rules.SetVtxBoundaryInterpolation(Sdc::Options::VTX_BOUNDARY_EDGE_AND_CORNER);
    using Factory = Far::TopologyRefinerFactory<Far::TopologyDescriptor>;
    std::unique_ptr<Far::TopologyRefiner> refiner(
        Factory::Create(topology, Factory::Options(Sdc::SCHEME_CATMARK, rules)));
    if (!refiner) throw InputError("the cage's faces do not form a mesh that can be subdivided");
    return refiner;
}

/// A position with the interface that OpenSubdiv interpolates.
struct Primvar {
    Vec3 position;

    void Clear() { position.setZero(); }                       // NOLINT(readability-identifier-naming)
    void AddWithWeight(const Primvar& other, double weight) {  // NOLINT(readability-identifier-naming)
        position += weight * other.position;
    }
};

std::vector<Vec3> refined_positions(const Far::TopologyRefiner& refiner, const std::vector<Vec3>& cage) {
    std::vector<Primvar> coarse;
    coarse.reserve(cage.size());
    for (const Vec3& position : cage) coarse.push_back({position});
    for (int level = 1; level <= refiner.GetMaxLevel(); ++level) {
        std::vector<Primvar> fine(refiner.GetLevel(level).GetNumVertices(), {Vec3::Zero()});
        Far::PrimvarRefinerReal<double>(refiner).Interpolate(level, coarse, fine);
        coarse = std::move(fine);
    }
    std::vector<Vec3> positions;
    positions.reserve(coarse.size());
    for (const Primvar& vertex : coarse) positions.push_back(vertex.position);
    return positions;
}

void warn_of_bad_edges(const Far::TopologyLevel& level, const Warn& warn) {
    int crowded = 0;
    int twisted = 0;
    for (int edge = 0; edge < level.GetNumEdges(); ++edge) {
        if (level.IsEdgeNonManifold(edge)) ++(level.GetEdgeFaces(edge).size() > 2 ? crowded : twisted);
    }
    if (crowded > 0)
        warn(fmt::format("{} non-manifold edges (in more than two faces) are treated as boundaries", crowded));
    if (twisted > 0)
        warn(fmt::format("the cage is one-sided, so it is cut along {} edges, which become creases", twisted));
}

}  // namespace

CageRefinement plan_refinement(const PolygonMesh& cage, int wanted) {
    bool all_quads = true;
    for (std::size_t f = 0; f < cage.face_count(); ++f) all_quads = all_quads && cage.face(f).size() == 4;
    // The first step gives a quad for each corner, and each later one gives four for each quad.
    const auto patches = [&](int steps) {
        return std::ldexp(static_cast<double>(cage.indices.size()), 2 * steps - 2);
    };
    int steps = std::max(wanted, all_quads ? 0 : 1);
    const int needed =
        std::max(steps_to_spend_sharpness(cage), has_loose_crease_end(cage) ? steps_for_crease_ends : 0);
    while (steps < needed && patches(steps + 1) <= most_patches_for_creases) ++steps;
    return {steps, patches(steps)};
}

std::vector<Patch> catmull_clark_patches(PolygonMesh cage, int refine, const Warn& warn) {
    orient_faces(cage);
    const auto refiner = make_refiner(cage);
    warn_of_bad_edges(refiner->GetLevel(0), warn);
    const int steps = plan_refinement(cage, refine).steps;
    if (const int needed = steps_to_spend_sharpness(cage); steps < needed) {
        warn(fmt::format("creases sharper than {} are drawn fully sharp; 'refine = {}' would round them", steps,
                         needed));
    }
    if (steps > 0) {
        Far::TopologyRefiner::UniformOptions options(steps);
        options.fullTopologyInLastLevel = true;
        refiner->RefineUniform(options);
    }
    const std::vector<Vec3> positions = refined_positions(*refiner, cage.vertices);
    const Far::TopologyLevel& level = refiner->GetLevel(steps);
    std::vector<int> faces;
    for (int face = 0; face < level.GetNumFaces(); ++face) {
        if (!level.IsFaceHole(face)) faces.push_back(face);
    }
    std::vector<Patch> patches(faces.size());
    parallel_each(patches.size(),
                  [&](std::size_t i) { patches[i] = loop_schaefer_patch(level, positions, faces[i]); });
    return patches;
}

}  // namespace filigree
