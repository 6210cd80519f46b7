#include "primitives/curve/tube.hpp"

namespace filigree {
namespace {

int cap_rings(int sides) {
    return std::max(sides / 4, 1);
}

/// Parallel transport: turns `vector`, which is perpendicular to the unit direction `from`, by the smallest
/// rotation that takes `from` to `to`.
Vec3 transported(const Vec3& vector, const Vec3& from, const Vec3& to) {
    const Vec3 sum = from + to;
    if (sum.squaredNorm() < 1e-12) return vector;
    return vector - 2 * vector.dot(sum) / sum.squaredNorm() * sum;
}

struct TubeNode : Ball {
    std::uint32_t label;
};

/// The strand's vertices without those that would make triangles too thin for single precision.
std::vector<TubeNode> distinct_vertices(const Yarn& yarn, const Strand& strand, std::uint32_t label) {
    const double least = std::max(1e-3 * yarn.vertices[strand.first].radius, 0.01);
    std::vector<TubeNode> path;
    for (std::uint32_t i = strand.first; i < strand.first + strand.count; ++i) {
        const Ball& vertex = yarn.vertices[i];
        if (path.empty() || (vertex.centre() - path.back().centre()).norm() > least)
            path.push_back({vertex, yarn.labels.empty() ? label : yarn.labels[i]});
    }
    return path;
}

/// The nodes at which a path turns back by over 162 degrees. A mitre there would pinch the tube.
std::vector<std::size_t> hairpins(const std::vector<TubeNode>& path, bool closed) {
    constexpr double sharpest_cosine = -0.95;
    std::vector<std::size_t> nodes;
    for (std::size_t i = closed && path.size() > 2 ? 0 : 1; i + 1 < path.size(); ++i) {
        const Vec3 in = path[i].centre() - path[i > 0 ? i - 1 : path.size() - 2].centre(),
                   out = path[i + 1].centre() - path[i].centre();
        if (in.dot(out) < sharpest_cosine * in.norm() * out.norm()) nodes.push_back(i);
    }
    return nodes;
}

class ShellBuilder {
public:
    ShellBuilder(TriangleSet& mesh, int sides) : mesh_(mesh), sides_(sides) {}

    /// `phase` turns the tube about its axis, so that shells which meet share no vertex.
    void add(const std::vector<TubeNode>& path, bool closed, double phase) {
        std::vector<Vec3> directions;
        for (std::size_t i = 0; i + 1 < path.size(); ++i)
            directions.push_back((path[i + 1].centre() - path[i].centre()).normalized());
        if (directions.empty()) directions.emplace_back(Vec3::UnitX());
        std::vector<Vec3> across{Basis(directions[0]).to_world({std::cos(phase), std::sin(phase), 0})};
        for (std::size_t i = 1; i < directions.size(); ++i)
            across.push_back(transported(across.back(), directions[i - 1], directions[i]));
        if (closed && path.size() > 3) {
            add_loop(path, directions, across);
        } else {
            add_rod(path, directions, across);
        }
    }

private:
    void add_loop(const std::vector<TubeNode>& path, const std::vector<Vec3>& directions,
                  const std::vector<Vec3>& across) {
        // After parallel transport round the loop, the cross-section comes back twisted. The twist is undone a
        // little at each joint.
        const Vec3 returned = transported(across.back(), directions.back(), directions[0]);
        const double twist = std::atan2(returned.cross(across[0]).dot(directions[0]), returned.dot(across[0]));
        const std::size_t count = directions.size();
        const std::uint32_t first = next_index();
        for (std::size_t i = 0; i < count; ++i) {
            const Vec3 turned =
                Eigen::AngleAxisd(twist * static_cast<double>(i) / static_cast<double>(count), directions[i]) *
                across[i];
            add_ring(path[i].label, path[i].centre(), directions[(i + count - 1) % count], directions[i],
                     turned, path[i].radius);
        }
        join_rings(first, next_index());
        join(next_index() - sides_, first);
    }

    void add_rod(const std::vector<TubeNode>& path, const std::vector<Vec3>& directions,
                 const std::vector<Vec3>& across) {
        const int rings = cap_rings(static_cast<int>(sides_));
        const auto add_cap_ring = [&](const TubeNode& end, std::size_t i, int k) {
            const double latitude = pi / 2 * k / rings;
            add_ring(end.label, end.centre() + end.radius * std::sin(latitude) * directions[i], directions[i],
                     directions[i], across[i], end.radius * std::cos(latitude));
        };
        const std::uint32_t first = next_index();
        for (int k = 1 - rings; k <= 0; ++k) add_cap_ring(path.front(), 0, k);
        for (std::size_t i = 1; i < directions.size(); ++i)
            add_ring(path[i].label, path[i].centre(), directions[i - 1], directions[i], across[i],
                     path[i].radius);
        for (int k = 0; k < rings; ++k) {
            if (k > 0 || path.size() > 1) add_cap_ring(path.back(), directions.size() - 1, k);
        }
        const std::uint32_t end = next_index();
        join_rings(first, end);
        add_vertex(path.front().label, path.front().centre() - path.front().radius * directions.front());
        add_vertex(path.back().label, path.back().centre() + path.back().radius * directions.back());
        for (std::uint32_t k = 0; k < sides_; ++k) {
            const std::uint32_t next = (k + 1) % sides_;
            mesh_.triangles.push_back({end, first + next, first + k});
            mesh_.triangles.push_back({end + 1, end - sides_ + k, end - sides_ + next});
        }
    }

    /// Adds the ring of vertices where the outgoing tube meets the plane that bisects the joint. A very sharp
    /// mitre is shortened.
    void add_ring(std::uint32_t label, const Vec3& centre, const Vec3& incoming, const Vec3& outgoing,
                  const Vec3& across, double radius) {
        const Vec3 sum = incoming + outgoing;
        const double slope = 1 / std::max(sum.dot(outgoing), 0.4);
        for (std::uint32_t k = 0; k < sides_; ++k) {
            const double angle = 2 * pi * k / sides_;
            const Vec3 spoke = radius * (std::cos(angle) * across + std::sin(angle) * outgoing.cross(across));
            add_vertex(label, centre + spoke - slope * spoke.dot(sum) * outgoing);
        }
    }

    void join_rings(std::uint32_t first, std::uint32_t end) {
        for (std::uint32_t ring = first; ring + sides_ < end; ring += sides_) join(ring, ring + sides_);
    }

    void join(std::uint32_t a, std::uint32_t b) {
        for (std::uint32_t k = 0; k < sides_; ++k) {
            const std::uint32_t next = (k + 1) % sides_;
            mesh_.triangles.push_back({a + k, a + next, b + next});
            mesh_.triangles.push_back({a + k, b + next, b + k});
        }
    }

    void add_vertex(std::uint32_t label, const Vec3& local) {
        mesh_.vertices.push_back(LocalSpace().ball(local, 0));
        mesh_.vertex_labels.push_back(label);
    }
    std::uint32_t next_index() const { return static_cast<std::uint32_t>(mesh_.vertices.size()); }

    TriangleSet& mesh_;
    std::uint32_t sides_;
};

}  // namespace

TriangleSet tube_shells(const Yarn& yarn, int sides,
                        const std::function<std::uint32_t(const Strand&)>& label_of) {
    TriangleSet mesh;
    mesh.space = yarn.space;
    double phase = 0.1;
    for (const Strand& strand : yarn.strands) {
        const std::vector<TubeNode> path = distinct_vertices(yarn, strand, label_of ? label_of(strand) : 0);
        std::vector<std::size_t> ends = hairpins(path, strand.closed);
        if (ends.empty()) {
            ShellBuilder(mesh, sides).add(path, strand.closed, phase);
            phase += std::numbers::phi;
            continue;
        }
        if (ends[0] != 0) ends.insert(ends.begin(), 0);
        ends.push_back(path.size() - 1);
        for (std::size_t k = 1; k < ends.size(); ++k, phase += std::numbers::phi) {
            std::vector<TubeNode> leg(&path[ends[k - 1]], &path[ends[k]] + 1);
            // Legs that retrace one another would share the vertices at their tips, so the end radii are varied
            // slightly.
            const auto shrunk = static_cast<float>(1 - 2e-3 * std::fmod(phase, 1.0));
            leg.front().radius *= shrunk;
            leg.back().radius *= shrunk;
            ShellBuilder(mesh, sides).add(leg, false, phase);
        }
    }
    return mesh;
}

double tube_triangle_bound(const Yarn& yarn, int sides) {
    std::size_t parted = 0;
    for (const Strand& strand : yarn.strands)
        parted += hairpins(distinct_vertices(yarn, strand, 0), strand.closed).size();
    return 2.0 * sides *
           static_cast<double>(yarn.vertices.size() + parted +
                               2 * (yarn.strands.size() + parted) * cap_rings(sides));
}

}  // namespace filigree
