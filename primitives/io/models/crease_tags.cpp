#include "primitives/io/models/crease_tags.hpp"

#include <fmt/format.h>

#include <set>

namespace filigree {
namespace {

/// The pairs of consecutive vertices in the tags that no edge of the mesh joins.
std::set<std::pair<int, int>> steps_off_edges(const PolygonMesh& mesh, const std::vector<CreaseTag>& tags) {
    std::set<std::pair<int, int>> steps;
    for (const CreaseTag& tag : tags) {
        for (std::size_t i = 1; i < tag.vertices.size(); ++i)
            steps.insert(std::minmax(tag.vertices[i - 1], tag.vertices[i]));
    }
    for (std::size_t f = 0; f < mesh.face_count() && !steps.empty(); ++f) {
        const auto face = mesh.face(f);
        for (std::size_t i = 0; i < face.size(); ++i)
            steps.erase(std::minmax(face[i], face[(i + 1) % face.size()]));
    }
    return steps;
}

}  // namespace

void add_creases(PolygonMesh& mesh, const std::vector<CreaseTag>& tags, const Warn& warn) {
    const auto off_edges = steps_off_edges(mesh, tags);
    const auto no_edge = [&](int a, int b) { return off_edges.contains(std::minmax(a, b)); };
    int dropped = 0;
    int doubtful = 0;
    for (const CreaseTag& tag : tags) {
        const std::vector<int>& vertices = tag.vertices;
        const bool connected = std::ranges::adjacent_find(vertices, no_edge) == vertices.end();
        const bool chain =
            vertices.size() % 2 == 1 || (connected && tag.sharpness.size() + 1 == vertices.size());
        // Either the tag has one sharpness for each pair, or, as in OpenSubdiv, a pair's sharpness has the same
        // index as its first vertex.
        const bool one_a_pair = !chain && 2 * tag.sharpness.size() == vertices.size();
        doubtful += !chain && connected && tag.sharpness.size() == 1 ? 1 : 0;
        for (std::size_t i = 0; i + 1 < vertices.size(); i += chain ? 1 : 2) {
            if (no_edge(vertices[i], vertices[i + 1])) {
                ++dropped;
            } else {
                mesh.creases.push_back(
                    {vertices[i], vertices[i + 1], tag.sharpness_of(one_a_pair ? i / 2 : i)});
            }
        }
    }
    if (dropped > 0) warn(fmt::format("{} creases join vertices that share no edge, and are ignored", dropped));
    if (doubtful > 0) {
        warn(
            fmt::format("{} crease tags could be chains, but are read as OpenSubdiv reads them, as pairs of "
                        "vertices; for a chain, give each edge a tag",
                        doubtful));
    }
}

}  // namespace filigree
