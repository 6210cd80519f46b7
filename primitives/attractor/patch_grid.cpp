#include "primitives/attractor/patch_grid.hpp"

#include <algorithm>

#include "primitives/base/parallel.hpp"

namespace filigree {
namespace {

/// A band of one patch's grid of cells: the unit of parallel work.
struct Band {
    std::size_t index;  // The patch's index.
    const Patch& patch;
    int side;  // Cells along each edge.
    int begin, end;

    double parameter(int i) const { return static_cast<double>(i) / side; }
    std::size_t cell(int i, int j) const { return (index * side + i) * side + j; }
    std::uint32_t label(Labelling labelling, int i, int j) const {
        if (labelling == Labelling::patch) return static_cast<std::uint32_t>(index);
        return (2 * i >= side ? 2U : 0U) + (2 * j >= side ? 1U : 0U);
    }
};

template <class Body>
void for_each_band(const std::vector<Patch>& patches, int iterations, const Body& body) {
    const int side = 1 << iterations;
    const int rows = std::min(side, 32);
    const auto bands = static_cast<std::size_t>(side / rows);
    parallel_each(patches.size() * bands, [&](std::size_t task) {
        const int begin = static_cast<int>(task % bands) * rows;
        body(Band{task / bands, patches[task / bands], side, begin, begin + rows});
    });
}

/// The patch's positions at the corners of a band's cells, and of the next row of cells.
class Corners {
public:
    explicit Corners(const Band& band) : first_(band.begin), width_(band.side + 1) {
        const int last = std::min(band.end + 1, band.side);
        points_.reserve(static_cast<std::size_t>(last - first_ + 1) * width_);
        for (int i = first_; i <= last; ++i) {
            const BezierCurve row = band.patch.net.row(band.parameter(i));
            for (int j = 0; j <= band.side; ++j) points_.push_back(row(band.parameter(j)));
        }
    }
    const Vec3& at(int i, int j) const { return points_[(i - first_) * width_ + j]; }

    /// The longest diagonal or edge of the cells that meet at corner (i, j), for i, j ≥ 1.
    double reach(int i, int j) const {
        double longest = 0;
        for (int a = i - 1; a <= std::min(i + 1, width_ - 1); ++a) {
            for (int b = j - 1; b <= std::min(j + 1, width_ - 1); ++b) {
                longest = std::max(longest, (at(a, b) - at(i, j)).squaredNorm());
            }
        }
        return std::sqrt(std::max(longest, (at(i - 1, j) - at(i, j - 1)).squaredNorm()));
    }

private:
    int first_, width_;
    std::vector<Vec3> points_;
};

/// Calls `keep(j, normal)` for j = `first` … side along row i.
template <class Keep>
void row_normals(const Band& band, int i, int first, const Keep& keep) {
    const double u = band.parameter(i);
    const BezierCurve along_u = band.patch.tangent_u.row(u);
    const BezierCurve along_v = band.patch.tangent_v.row(u);
    for (int j = first; j <= band.side; ++j) {
        const double v = band.parameter(j);
        keep(j, PackedNormal::pack(band.patch.normal(u, v, along_u(v), along_v(v))));
    }
}

/// Returns whether neighbouring patches fill in each other's missing points: no two edges without points (u = 0
/// or v = 0) meet, and every vertex that patches surround has a point.
bool edges_supplied(const std::vector<Patch>& patches) {
    // The search takes quadratic time, and larger models would fail it anyway: they come from cages, whose
    // faces start at arbitrary corners.
    if (patches.size() > 512) return false;
    struct Mark {
        Vec3 position;
        double tolerance;
        bool has_point = false;

        bool meets(const Mark& other) const {
            return (position - other.position).norm() < std::min(tolerance, other.tolerance);
        }
    };
    std::vector<Mark> bare_edges;
    std::vector<Mark> corners;
    for (const Patch& patch : patches) {
        const BezierNet& net = patch.net;
        for (const Vec3& middle : {net(0, 0.5), net(0.5, 0)})
            bare_edges.push_back({middle, 0.02 * (middle - net(0, 0)).norm()});
        const double tolerance =
            0.01 * std::min((net(1, 0.5) - net(0, 0.5)).norm(), (net(0.5, 1) - net(0.5, 0)).norm());
        const bool pole =
            (net(0, 0.5) - net(0, 0)).norm() < tolerance || (net(0.5, 0) - net(0, 0)).norm() < tolerance;
        corners.insert(corners.end(), {{net(0, 0), tolerance, pole},
                                       {net(0, 1), tolerance},
                                       {net(1, 0), tolerance},
                                       {net(1, 1), tolerance, true}});
    }
    const auto meetings = [](const std::vector<Mark>& marks, const Mark& mark) {
        return std::ranges::count_if(marks, [&](const Mark& other) { return mark.meets(other); });
    };
    const auto is_hole = [&](const Mark& corner) {
        return meetings(corners, corner) > 2 && std::ranges::none_of(corners, [&](const Mark& other) {
                   return other.has_point && corner.meets(other);
               });
    };
    return std::ranges::none_of(bare_edges,
                                [&](const Mark& edge) {
                                    return edge.tolerance > 1e-12 * edge.position.norm() &&
                                           meetings(bare_edges, edge) > 1;
                                }) &&
           std::ranges::none_of(corners, is_hole);
}

}  // namespace

GapClosing::GapClosing(const std::vector<Patch>& patches) : edges_supplied_(edges_supplied(patches)) {}

double GapClosing::share(const Patch& patch, bool first_row, bool first_column) const {
    const BezierNet& net = patch.net;
    const auto collapsed = [&](const Vec3& end) {
        return (end - net.at(0, 0)).norm() < 0.01 * (net.points.back() - net.at(0, 0)).norm();
    };
    const bool at_pole = (first_row && collapsed(net.at(0, net.degree_v))) ||
                         (first_column && collapsed(net.at(net.degree_u, 0)));
    return edges_supplied_ && !at_pole ? 0.6 : 1.05;
}

PointSet patch_points(const std::vector<Patch>& patches, int iterations, const PointOptions& options) {
    const Box bounds = control_bounds(patches);
    const std::size_t count = patches.size() << (2 * iterations);
    PointSet set;
    set.space = LocalSpace::around(padded(bounds, options.radius.value_or(0)));
    set.points.resize(count);
    if (options.normals) set.normals.resize(count);
    if (options.labelling != Labelling::none) set.labels.resize(count);
    const GapClosing closing(patches);

    for_each_band(patches, iterations, [&](const Band& band) {
        const Corners corners(band);
        for (int i = band.begin; i < band.end; ++i) {
            const double first_share = closing.share(band.patch, i == 0, true);
            const double share = closing.share(band.patch, i == 0, false);
            for (int j = 0; j < band.side; ++j) {
                const double radius = options.radius
                                          ? *options.radius
                                          : (j == 0 ? first_share : share) * corners.reach(i + 1, j + 1);
                set.points[band.cell(i, j)] = set.space.ball(corners.at(i + 1, j + 1), radius);
                if (!set.labels.empty()) set.labels[band.cell(i, j)] = band.label(options.labelling, i, j);
            }
            if (options.normals) {
                row_normals(band, i + 1, 1,
                            [&](int j, PackedNormal n) { set.normals[band.cell(i, j - 1)] = n; });
            }
        }
    });
    return set;
}

TriangleSet patch_triangles(const std::vector<Patch>& patches, int iterations, const PointOptions& options) {
    const std::size_t count = patches.size() << (2 * iterations);
    TriangleSet set;
    set.space = LocalSpace::around(control_bounds(patches));
    set.vertices.resize(3 * count);
    set.triangles.resize(count);
    if (options.normals) set.normals.resize(3 * count);
    if (options.labelling != Labelling::none) set.labels.resize(count);

    for_each_band(patches, iterations, [&](const Band& band) {
        const Corners corners(band);
        for (int i = band.begin; i < band.end; ++i) {
            for (int j = 0; j < band.side; ++j) {
                const std::size_t cell = band.cell(i, j);
                const std::array<std::array<int, 2>, 3> ends{{{i, j}, {i + 1, j}, {i, j + 1}}};
                for (std::size_t k = 0; k < 3; ++k) {
                    const auto [a, b] = ends[k];
                    set.triangles[cell][k] = static_cast<std::uint32_t>(3 * cell + k);
                    set.vertices[3 * cell + k] = set.space.ball(corners.at(a, b), 0);
                    if (options.normals) {
                        set.normals[3 * cell + k] =
                            PackedNormal::pack(band.patch.normal(band.parameter(a), band.parameter(b)));
                    }
                }
                if (!set.labels.empty()) set.labels[cell] = band.label(options.labelling, i, j);
            }
        }
    });
    return set;
}

}  // namespace filigree
