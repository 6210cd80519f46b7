#include "primitives/mesh/face_labels.hpp"

#include "primitives/base/numbering.hpp"

namespace filigree {

void split_between_labels(TriangleSet& set) {
    if (set.labels.empty()) return;
    std::vector<std::uint32_t> first_labels(set.vertices.size());
    std::vector<bool> seen(set.vertices.size());
    const auto first_copy = static_cast<std::uint32_t>(set.vertices.size());
    KeyNumbering copies;
    for (std::size_t t = 0; t < set.triangles.size(); ++t) {
        for (std::uint32_t& vertex : set.triangles[t]) {
            if (!seen[vertex]) first_labels[vertex] = set.labels[t];
            seen[vertex] = true;
            if (first_labels[vertex] == set.labels[t]) continue;
            const std::uint32_t copy = first_copy + copies.number({vertex, set.labels[t]});
            if (copy == set.vertices.size()) {
                set.vertices.push_back(Ball(set.vertices[vertex]));
                if (!set.normals.empty()) set.normals.push_back(PackedNormal(set.normals[vertex]));
            }
            vertex = copy;
        }
    }
}

}  // namespace filigree
