#include "primitives/solid/solid_system.hpp"

#include <Eigen/Eigenvalues>

#include <set>
#include <utility>

#include "primitives/attractor/affine_orbit.hpp"
#include "primitives/base/error.hpp"
#include "primitives/solid/attractor_hull.hpp"
#include "primitives/surface/closure.hpp"

namespace filigree {

namespace {

using SolidStart = SolidOptions::Start;

/// Returns sample points of the attractor, in the maps' space.
std::vector<Vec3> attractor_sample(const AffineSystem& system) {
    const auto count = static_cast<double>(system.maps.size());
    OrbitSurvey survey = survey_orbit(
        {system.maps, std::vector(system.maps.size(), 1 / count), Affine::Identity(), system.graph});
    if (survey.fate != OrbitSurvey::Fate::settles)
        throw InputError("solid pieces need maps that contract, and these do not; use start = \"point\"");
    return std::move(survey.sample);
}

/// Returns the dimension of the points' affine span, and sets `axes` to an orthonormal basis whose first axes
/// span it. The coordinate axes are used if they will do, and otherwise the principal axes.
int find_span(const std::vector<Vec3>& points, Affine& axes) {
    // The tolerance is wide, because users type a rotation's cosines to only three or four digits.
    constexpr double flat = 2e-4;
    const auto sizes_along = [&](const Mat3& directions) -> Vec3 {
        Box box;
        for (const Vec3& p : points) box.extend(directions.transpose() * (p - points[0]));
        return box.sizes();
    };
    Mat3 moments = Mat3::Zero();
    for (const Vec3& p : points) moments += (p - points[0]) * (p - points[0]).transpose();
    const Mat3 principal = Eigen::SelfAdjointEigenSolver<Mat3>(moments).eigenvectors().rowwise().reverse();
    const Vec3 own = sizes_along(Mat3::Identity());
    const double least = std::max(flat * own.maxCoeff(), 1e-12 * points[0].norm());
    const auto dimensions = static_cast<int>((sizes_along(principal).array() > least).count());
    std::array order{0, 1, 2};
    std::ranges::stable_sort(order, {}, [&](int axis) { return own[axis] <= least; });
    axes.linear() = principal;
    if ((own.array() > least).count() == dimensions) {
        for (int k = 0; k < 3; ++k) axes.linear().col(k) = Vec3::Unit(order[k]);
    } else if (own.z() <= least) {
        axes.linear() << principal.col(0), Vec3::UnitZ().cross(principal.col(0)), Vec3::UnitZ();
    }
    Vec3 origin = axes.linear().transpose() * points[0];
    origin.head(dimensions).setZero();
    axes.translation() = axes.linear() * origin;
    return dimensions;
}

/// Makes a map invertible by widening the directions that it collapses, without moving the image of `middle`. A
/// singular map, such as that of a fern's stem, would give a piece with no volume.
Affine made_invertible(Affine map, int dimensions, const Vec3& middle) {
    constexpr double singular = 1e-4, breadth = 0.08;
    const Mat3 linear = map.linear();
    Mat3 gram = linear.transpose() * linear;
    for (int axis = dimensions; axis < 3; ++axis) gram(axis, axis) = 1e6;
    const Eigen::SelfAdjointEigenSolver<Mat3> solver(gram);
    const Vec3 stretches = solver.eigenvalues().cwiseMax(0).cwiseSqrt();
    const double longest = std::max(stretches[dimensions - 1], 1e-3);
    std::vector<Vec3> taken;
    for (int axis = dimensions; axis < 3; ++axis) taken.emplace_back(Vec3::Unit(axis));
    for (int k = dimensions - 1; k >= 0; --k) {
        const Vec3 from = solver.eigenvectors().col(k);
        Vec3 to = linear * from;
        if (stretches[k] <= singular * longest) {
            const Vec3 wanted = taken.empty()       ? from
                                : taken.size() == 1 ? Basis(taken[0]).x
                                                    : taken[0].cross(taken[1]);
            const Mat3 added = (breadth * longest * wanted - to) * from.transpose();
            map.linear() += added;
            map.translation() -= added * middle;
            to = wanted;
        }
        taken.push_back(to.normalized());
    }
    return map;
}

SolidSystem within_its_span(const AffineSystem& system, const SolidOptions& options) {
    const std::vector<Vec3> sample = attractor_sample(system.showing(std::nullopt));
    Affine axes = Affine::Identity();
    SolidSystem solid{{{}, system.probabilities, Affine::Identity(), system.graph}, find_span(sample, axes)};
    if (solid.dimensions == 0 && options.start != SolidStart::mesh && !options.bounds)
        throw InputError(
            "the attractor is a single point, so it has no hull, box or ball; use start = \"mesh\"");
    // A mesh, or a ball with no thickness given, has a depth of its own, so the system keeps its axes and is
    // not reduced to the attractor's span.
    const bool keeps_shape = options.start == SolidStart::mesh ||
                             (options.start == SolidStart::ball && !options.thickness) || options.bounds;
    if (keeps_shape) {
        axes.setIdentity();
        solid.dimensions = is_planar(system) ? 2 : 3;
    }
    // Kept pieces overlap, and would flicker where their faces lay in one plane.
    const bool is_slab = options.bounds && options.bounds->sizes().z() == 0 &&
                         options.start == SolidStart::box && !options.keeps;
    solid.thins = (keeps_shape || (options.keeps && solid.dimensions == 2)) && !options.thickness && !is_slab;
    solid.system.placement = system.placement * axes;
    Box box;
    for (const Vec3& p : sample) box.extend(axes.inverse() * p);
    for (const Affine& own : system.maps) {
        Affine map = axes.inverse() * own * axes;
        for (int axis = solid.dimensions; axis < 3; ++axis) {
            map.matrix().row(axis).setZero();
            map.matrix().col(axis).setZero();
        }
        solid.system.maps.push_back(made_invertible(map, solid.dimensions, box.center()));
    }
    solid.bounds = attractor_bounds(solid.system);
    if (!solid.bounds.contracts)
        throw InputError("solid pieces need maps that all contract, and these do not; use start = \"point\"");
    return solid;
}

void place_mesh(TriangleSet& mesh, const Affine& map) {
    const LocalSpace old =
        std::exchange(mesh.space, LocalSpace::around(mapped(map, world_bounds(mesh.space, mesh.vertices))));
    for (Ball& vertex : mesh.vertices) vertex = mesh.space.ball(map * old.to_world(vertex.centre()), 0);
}

/// Extrudes a flat mesh into a slab from z = -½ to ½.
void extrude(TriangleSet& mesh) {
    const auto count = static_cast<std::uint32_t>(mesh.vertices.size());
    std::set<std::pair<std::uint32_t, std::uint32_t>> edges;
    for (auto [a, b, c] : std::exchange(mesh.triangles, {})) {
        const auto at = [&](std::uint32_t i) { return mesh.vertices[i].centre(); };
        if ((at(b) - at(a)).cross(at(c) - at(a)).z() < 0) std::swap(b, c);
        mesh.triangles.insert(mesh.triangles.end(), {{a, c, b}, {a + count, b + count, c + count}});
        edges.insert({{a, b}, {b, c}, {c, a}});
    }
    for (const auto& [a, b] : edges) {
        if (!edges.contains({b, a}))
            mesh.triangles.insert(mesh.triangles.end(), {{a, b, b + count}, {a, b + count, a + count}});
    }
    mesh.space.origin.z() = 0;
    mesh.vertices.resize(std::size_t{2} * count);
    for (std::uint32_t i = 0; i < count; ++i) {
        mesh.vertices[i + count] = mesh.vertices[i];
        mesh.vertices[i].z = -(mesh.vertices[i + count].z = static_cast<float>(mesh.space.scale / 2));
    }
}

/// Returns the mesh turned to face outwards. A small, closed, convex mesh is returned as a Polyhedron, in which
/// coplanar triangles become single faces.
Solid solid_of_mesh(TriangleSet mesh) {
    constexpr std::size_t most_convex = 256;
    constexpr double tolerance = 2e-3;  // A few single-precision ulps in local space.
    const auto at = [&](std::uint32_t i) { return mesh.vertices[i].centre(); };
    face_outwards(mesh);
    if (mesh.triangles.size() > most_convex || closure_of(mesh) != Closure::oriented) return mesh;
    Polyhedron convex = Polyhedron::of(world_bounds(LocalSpace(), mesh.vertices));
    for (const auto& [a, b, c] : mesh.triangles) {
        const Vec3 normal = (at(b) - at(a)).cross(at(c) - at(a)).normalized();
        const Plane plane{normal, normal.dot(at(a))};
        if (std::ranges::any_of(mesh.vertices,
                                [&](const Ball& v) { return plane.height(v.centre()) > tolerance; }))
            return mesh;
        convex.clip(plane, tolerance);
    }
    if (convex.faces.size() < 4) return mesh;
    return convex.mapped(
        Affine(Eigen::Translation3d(mesh.space.origin) * Eigen::Scaling(1 / mesh.space.scale)));
}

/// Returns the mesh's extreme vertices along each of the wrapping_directions().
std::vector<Vec3> outermost_vertices(const TriangleSet& mesh) {
    std::set<const Ball*> chosen;
    for (const Vec3& direction : wrapping_directions())
        chosen.insert(&*std::ranges::max_element(mesh.vertices, {},
                                                 [&](const Ball& v) { return v.centre().dot(direction); }));
    std::vector<Vec3> points;
    points.reserve(chosen.size());
    for (const Ball* vertex : chosen) points.push_back(mesh.space.to_world(vertex->centre()));
    return points;
}

/// The hull of each set. A set that spans fewer axes than the maps do gets the corners of a box.
std::vector<AttractorHull> hulls_of(const SolidSystem& solid) {
    std::vector<std::vector<Vec3>> samples;
    bool are_full = true;
    for (int set = 0; set < solid.system.sets(); ++set) {
        Affine axes;
        are_full = find_span(samples.emplace_back(attractor_sample(solid.system.showing(set))), axes) ==
                       solid.dimensions &&
                   are_full;
    }
    if (are_full) return attractor_hulls(solid.system, solid.dimensions, samples);
    std::vector<AttractorHull> boxes;
    boxes.reserve(solid.starts.size());
    for (const StartSolid& start : solid.starts) boxes.push_back({Polyhedron::of(start.set_box).corners(), {}});
    return boxes;
}

class StartMaker {
public:
    StartMaker(SolidSystem& solid, StartSolid& start, AttractorHull hull, const SolidOptions& options)
        : solid_(solid), start_(start), options_(options), hull_(std::move(hull)) {
        for (const Vec3& p : hull_.points) box_.extend(p);
        const double usual_thickness = options.keeps ? 0.1 : 0.02;
        const Box& whole = options.bounds ? *options.bounds : solid.system.graph ? solid.bounds.box : box_;
        thickness_ = options.thickness.value_or(usual_thickness * whole.sizes().maxCoeff());
        for (int axis = solid.dimensions; axis < 3; ++axis)
            box_.min()[axis] = -(box_.max()[axis] = thickness_ / 2);
    }

    void make() {
        Polyhedron hull = Polyhedron::of(box_);
        for (const Plane& plane : hull_.planes) hull.clip(plane, 1e-8 * box_.diagonal().norm());
        start_.hull_corners = hull.faces.empty() ? hull_.points : hull.corners();
        if (options_.bounds) {
            fill(*options_.bounds);
        } else if (options_.start == SolidStart::mesh) {
            use_mesh();
        } else if (options_.start == SolidStart::ball) {
            use_ball();
        } else {
            use(options_.start == SolidStart::hull ? hull : Polyhedron::of(box_));
        }
    }

private:
    Affine growth_about(const Vec3& middle) const {
        return Affine(Eigen::Translation3d(middle) * Eigen::Scaling(options_.grow) *
                      Eigen::Translation3d(-middle));
    }

    void note_point(Vec3 point) {
        start_.box.extend(point);
        point.tail(3 - solid_.dimensions).setZero();
        double nearest = infinity;
        for (const Vec3& inner : hull_.points) nearest = std::min(nearest, (point - inner).norm());
        solid_.overhang = std::max(solid_.overhang, nearest);
    }

    void use(const Polyhedron& convex) {
        Vec3 sum = Vec3::Zero();
        const std::vector<Vec3> corners = convex.corners();
        for (const Vec3& corner : corners) sum += corner;
        const Polyhedron grown = convex.mapped(growth_about(sum / static_cast<double>(corners.size())));
        start_.solid = grown;
        start_.corners = grown.corners();
        for (const Vec3& corner : start_.corners) note_point(corner);
    }

    void fill(Box box) {
        const bool is_ball = options_.start == SolidStart::ball;
        if (box.sizes().z() == 0 || (options_.thickness && solid_.dimensions == 2)) {
            const double middle = box.center().z(), height = is_ball && !options_.thickness
                                                                 ? box.sizes().head<2>().minCoeff()
                                                                 : thickness_;
            box.min().z() = middle - height / 2;
            box.max().z() = middle + height / 2;
        }
        if (!is_ball) return use(Polyhedron::of(box));
        use_ellipsoid(box.center(), box.sizes() / 2);
        for (const Vec3& corner : Polyhedron::of(start_.box).corners()) note_point(corner);
    }

    void use_ellipsoid(const Vec3& centre, const Vec3& radii) {
        const Affine map(Eigen::Translation3d(centre) * Eigen::Scaling(Vec3(options_.grow * radii)));
        start_.solid = Ellipsoid{map};
        start_.box = mapped(map, Box(-Vec3::Ones(), Vec3::Ones()));
        for (const Vec3& direction : wrapping_directions()) start_.corners.push_back(map * direction);
    }

    void use_ball() {
        // Approximate the smallest enclosing ball by Bădoiu and Clarkson's steps towards the farthest point.
        // The centre of the bounding box is used instead if it gives a smaller ball.
        const auto farthest = [&](const Vec3& from) {
            return std::ranges::max(hull_.points, {}, [&](const Vec3& p) { return (p - from).squaredNorm(); });
        };
        Vec3 centre = box_.center();
        for (int step = 2; step < 20000; ++step) centre += (farthest(centre) - centre) / step;
        if ((farthest(box_.center()) - box_.center()).norm() <= (farthest(centre) - centre).norm())
            centre = box_.center();
        const double radius = (farthest(centre) - centre).norm();
        Vec3 radii = Vec3::Constant(radius);
        if (!solid_.thins) radii.tail(3 - solid_.dimensions).setConstant(thickness_ / 2);
        use_ellipsoid(centre, radii);
        solid_.overhang = std::max(solid_.overhang, (1 + options_.grow) * radius);
    }

    void use_mesh() {
        TriangleSet mesh = options_.mesh;
        const Vec3 sizes = world_bounds(mesh.space, mesh.vertices).sizes();
        if (solid_.dimensions == 2 && sizes.z() <= 1e-6 * sizes.maxCoeff()) {
            extrude(mesh);
            place_mesh(mesh,
                       Affine(Eigen::Scaling(1.0, 1.0, options_.thickness.value_or(0.02 * sizes.maxCoeff()))));
            solid_.thins = false;
        } else if (solid_.dimensions == 2 && options_.thickness) {
            place_mesh(mesh, Affine(Eigen::Scaling(1.0, 1.0, thickness_ / sizes.z())));
        }
        Solid shape = solid_of_mesh(std::move(mesh));
        if (const auto* convex = std::get_if<Polyhedron>(&shape)) return use(*convex);
        auto& own = std::get<TriangleSet>(shape);
        place_mesh(own, growth_about(own.space.origin));
        start_.corners = outermost_vertices(own);
        for (const Vec3& corner : Polyhedron::of(world_bounds(own.space, own.vertices)).corners())
            note_point(corner);
        start_.solid = std::move(shape);
    }

    SolidSystem& solid_;
    StartSolid& start_;
    const SolidOptions& options_;
    AttractorHull hull_;
    Box box_;
    double thickness_;
};

}  // namespace

Affine SolidSystem::thickened(Affine map) const {
    for (int axis = dimensions; axis < 3; ++axis) map(axis, axis) = 1;
    if (thins && dimensions == 2) map(2, 2) = std::sqrt(std::abs(map.linear().determinant()));
    return map;
}

Box SolidSystem::box_of_iteration(int levels, int set) const {
    if (levels == 0) return starts[set].box;
    Box start_box;
    for (const StartSolid& start : starts) start_box.extend(start.box);
    const double shrink = bounds.greatest_norm(levels);
    Box box = padded(starts[set].set_box, overhang * shrink);
    for (int axis = dimensions; axis < 3; ++axis) {
        box.min()[axis] = std::min(start_box.min()[axis], 0.0) * (thins ? shrink : 1);
        box.max()[axis] = std::max(start_box.max()[axis], 0.0) * (thins ? shrink : 1);
    }
    return box;
}

Box SolidSystem::box_of_all_iterations(int set) const {
    std::vector<Box> loose(starts.size());
    for (int each = 0; each < system.sets(); ++each) {
        for (int levels = 0; levels < 32; ++levels) loose[each].extend(box_of_iteration(levels, each));
    }
    std::vector<Piece> opened;
    Box box;
    for (const Piece& piece : split_into_pieces(system.showing(set), 2000, 256, 1e-3, &opened))
        box.extend(mapped(thickened(piece.map), loose[piece.set]));
    for (const Piece& piece : opened) box.extend(mapped(thickened(piece.map), starts[piece.set].box));
    return box;
}

Box SolidSystem::whole_box(bool keeps) const {
    Box box;
    for (int set = 0; set < system.sets(); ++set)
        box.extend(keeps ? box_of_all_iterations(set) : box_of_iteration(1, set));
    return box;
}

SolidSystem solid_system(const AffineSystem& system, const SolidOptions& options) {
    SolidSystem solid = within_its_span(system, options);
    for (int set = 0; set < system.sets(); ++set) {
        AffineSystem own = solid.system.showing(set);
        own.placement.setIdentity();
        solid.starts.push_back({.set_box = system.graph ? placed_bounds(own, solid.bounds) : solid.bounds.box});
    }
    const std::vector<AttractorHull> hulls = hulls_of(solid);
    for (int set = 0; set < system.sets(); ++set)
        StartMaker(solid, solid.starts[set], hulls[set], options).make();
    return solid;
}

std::vector<Piece> SolidPieces::split(std::size_t count, int most_depth, std::vector<Piece>* kept) const {
    if (!keeps) kept = nullptr;
    if (pieces > 0) return split_into_pieces(solid->system, std::min(count, pieces), most_depth, 1e-9, kept);
    // Double precision can tell no smaller pieces apart.
    return split_into_pieces(solid->system, count,
                             iterations < 0 ? most_depth : std::min(iterations, most_depth), 1e-12, kept);
}

std::vector<Piece> SolidPieces::all() const {
    std::vector<Piece> kept, last = split(std::size_t{1} << 40U, std::numeric_limits<int>::max(), &kept);
    last.insert(last.end(), kept.begin(), kept.end());
    return last;
}

}  // namespace filigree
