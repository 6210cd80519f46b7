// Fits to tubes round known curves, and measures the patches against those curves.
#include <tbb/task_arena.h>

#include <map>
#include <set>

#include "primitives/base/random.hpp"
#include "primitives/fit/fit.hpp"
#include "primitives/surface/catmull_clark.hpp"
#include "tests/support/catch.hpp"

namespace filigree::test {
namespace {

using Spine = std::function<Vec3(double)>;

Vec3 trefoil_spine(double share) {
    const double t = 2 * pi * share;
    return {std::sin(t) + 2 * std::sin(2 * t), std::cos(t) - 2 * std::cos(2 * t), -1.1 * std::sin(3 * t)};
}

/// Five turns, with a pitch of 0.5.
Vec3 coil_spine(double share) {
    return {std::cos(10 * pi * share), std::sin(10 * pi * share), 2.5 * share};
}

/// All that is within a radius of some segments, and a mesh of its surface.
struct Wirework {
    struct Bone {
        Vec3 from, to;
        double radius;
    };
    std::vector<Bone> bones;
    PolygonMesh mesh = {};

    /// From the surface, and negative within.
    double distance(const Vec3& p) const {
        double least = infinity;
        for (const Bone& bone : bones)
            least = std::min(least, distance_to_segment(p, bone.from, bone.to) - bone.radius);
        return least;
    }

    /// Its ends are left open, if the spine has ends. The spine must nowhere run along Z.
    Wirework& add_tube(const Spine& spine, double radius, int rings, int sides) {
        for (int k = 0; k < 240; ++k) bones.push_back({spine(k / 240.0), spine((k + 1) / 240.0), radius});
        // The polygon has the circle's area, so that even a coarse tube stands for the round one.
        const double reach = radius * std::sqrt(2 * pi / (sides * std::sin(2 * pi / sides)));
        const int count = spine(0).isApprox(spine(1)) ? rings : rings + 1;
        const auto first = static_cast<int>(mesh.vertices.size());
        for (int i = 0; i < count; ++i) {
            const double share = 1.0 * i / rings;
            const Vec3 ahead = (spine(share + 1e-4) - spine(share - 1e-4)).normalized();
            const Vec3 side = ahead.cross(Vec3::UnitZ()).normalized();
            for (int j = 0; j < sides; ++j) {
                mesh.vertices.emplace_back(spine(share) +
                                           reach * (Eigen::AngleAxisd(2 * pi * j / sides, ahead) * side));
                const auto at = [&](int di, int dj) {
                    return first + (i + di) % count * sides + (j + dj) % sides;
                };
                if (i < rings) mesh.add_face(std::array{at(0, 0), at(0, 1), at(1, 1), at(1, 0)});
            }
        }
        return *this;
    }

    /// Meshes the bones by marching tetrahedra, which gives uneven triangles, as a scan has.
    Wirework& march(double step) {
        Box box;
        for (const Bone& bone : bones)
            box.extend(padded(Box(bone.from).extend(bone.to), bone.radius + 1.37 * step));
        const Eigen::Vector3i size = (box.sizes() / step).cast<int>().array() + 2;
        const auto place = [&](int n) -> Vec3 {
            return box.min() +
                   step * Eigen::Vector3i(n % size.x(), n / size.x() % size.y(), n / size.x() / size.y())
                              .cast<double>();
        };
        std::vector<double> values(size.prod());
        for (int n = 0; n < size.prod(); ++n) values[n] = distance(place(n));
        std::map<std::pair<int, int>, int> numbers;
        const auto between = [&](int a, int b) {
            const auto [entry, is_new] = numbers.try_emplace({a, b}, static_cast<int>(numbers.size()));
            if (is_new)
                mesh.vertices.emplace_back(place(a) +
                                           values[a] / (values[a] - values[b]) * (place(b) - place(a)));
            return entry->second;
        };
        std::array strides{1, size.x(), size.x() * size.y()};
        const int far = strides[0] + strides[1] + strides[2];
        do {
            for (int n = 0; n + far < size.prod(); ++n) {
                std::array v{n, n + strides[0], n + strides[0] + strides[1], n + far};
                const auto inside =
                    std::partition(v.begin(), v.end(), [&](int k) { return values[k] < 0; }) - v.begin();
                const auto add = [&](int a, int b, int c) { mesh.add_face(std::array{a, b, c}); };
                if (inside == 1) add(between(v[0], v[1]), between(v[0], v[2]), between(v[0], v[3]));
                if (inside == 3) add(between(v[0], v[3]), between(v[1], v[3]), between(v[2], v[3]));
                if (inside != 2) continue;
                const std::array quad{between(v[0], v[2]), between(v[0], v[3]), between(v[1], v[3]),
                                      between(v[1], v[2])};
                add(quad[0], quad[1], quad[2]);
                add(quad[0], quad[2], quad[3]);
            }
        } while (std::ranges::next_permutation(strides).found);
        return *this;
    }
};

struct WireFit : FittedCage {
    double rms = 0;         ///< Of the patches from the true surface, over the diagonal.
    double bulge = 0;       ///< How far they reach out of it.
    double bare_spine = 0;  ///< The farthest that an end of a bone is from them, in its radii.

    WireFit(const Wirework& work, int count, const Affine& placing = Affine::Identity()) {
        PolygonMesh placed = work.mesh;
        for (Vec3& vertex : placed.vertices) vertex = placing * vertex;
        TriangleSet set;
        set.space = LocalSpace::around(placed.bounds());
        for (const Vec3& vertex : placed.vertices) set.vertices.push_back(set.space.ball(vertex, 0));
        for (std::size_t f = 0; f < placed.face_count(); ++f) {
            const auto at = [&](std::size_t k) { return static_cast<std::uint32_t>(placed.face(f)[k]); };
            for (std::size_t k = 2; k < placed.face(f).size(); ++k)
                set.triangles.push_back({at(0), at(k - 1), at(k)});
        }
        static_cast<FittedCage&>(*this) = fit_cage(set, count, [](double) {});
        CHECK(cage.face_count() == Approx(count).epsilon(0.05));
        for (Vec3& vertex : cage.vertices) vertex = placing.inverse() * vertex;
        measure(work);
    }

    /// Whether each edge has the attractor's points from just one of its two quads.
    bool has_edges_once() const {
        std::set<std::pair<int, int>> edges;
        for (std::size_t f = 0; f < cage.face_count(); ++f) {
            for (const int k : {1, 3}) edges.insert(std::minmax(cage.face(f)[0], cage.face(f)[k]));
        }
        return edges.size() == 2 * cage.face_count();
    }

private:
    void measure(const Wirework& work) {
        Random random(1);
        std::vector<double> nearest(work.bones.size(), infinity);
        double sum = 0, area = 0;
        for (const Patch& patch :
             catmull_clark_patches(cage, 0, [](const std::string& warning) { FAIL(warning); })) {
            for (int k = 0; k < 20; ++k) {
                const Jet jet = patch.net.jet(random.uniform(), random.uniform());
                const double weight = jet.along_u.cross(jet.along_v).norm(), off = work.distance(jet.point);
                sum += weight * square(off);
                area += weight;
                bulge = std::max(bulge, off);
                for (std::size_t b = 0; b < nearest.size(); ++b)
                    nearest[b] =
                        std::min(nearest[b], (jet.point - work.bones[b].to).norm() / work.bones[b].radius);
            }
        }
        rms = std::sqrt(sum / area) / work.mesh.bounds().diagonal().norm();
        bare_spine = std::ranges::max(nearest);
    }
};

/// A web would reach at least half way across the gap.
void check_follows(const WireFit& fit, double most_rms, double gap) {
    CHECK(fit.follows_limbs);
    CHECK(fit.rms < most_rms);
    CHECK(fit.bulge < gap / 2);
    CHECK(fit.bare_spine < 1.3);
    CHECK(fit.has_edges_once());
}

/// The least distance between the trefoil's strands, less the tube's width.
constexpr double trefoil_gap = 0.18;

}  // namespace

TEST_CASE("a fit follows a knotted tube") {
    const WireFit fit(Wirework().add_tube(trefoil_spine, 0.55, 120, 24), 120);
    check_follows(fit, 0.001, trefoil_gap);
    CHECK(fit.rms_error < 0.001);
    CHECK(fit.remarks.empty());
}

TEST_CASE("a knot has no webs at any count, tessellation, size or angle", "[slow]") {
    const Affine placing(Eigen::Translation3d(7, 0, -3) * Eigen::AngleAxisd(1, Vec3(1, 2, 2) / 3) *
                         Eigen::Scaling(1e-3));
    for (const auto& [count, rings, sides] :
         {std::array{90, 120, 24}, {105, 60, 40}, {135, 300, 12}, {150, 90, 8}}) {
        CAPTURE(count);
        check_follows(WireFit(Wirework().add_tube(trefoil_spine, 0.55, rings, sides), count, placing), 0.0025,
                      trefoil_gap);
    }
}

TEST_CASE("a fit keeps the turns of a coil apart, and links unjoined", "[slow]") {
    check_follows(WireFit(Wirework().add_tube(coil_spine, 0.21, 200, 16), 200), 0.001, 0.5 - 2 * 0.21);

    Wirework links;
    for (const double side : {-1, 1}) {
        links.add_tube(
            [&](double share) {
                const double t = 2 * pi * share;
                return Vec3(0.7 * side + std::cos(t), std::sin(t) / std::sqrt(2),
                            side * std::sin(t) / std::sqrt(2));
            },
            0.27, 48, 16);
    }
    check_follows(WireFit(links, 80), 0.001, 0.6 - 2 * 0.27);
}

TEST_CASE("a square wire is rounded rather than lost, and that is said", "[slow]") {
    Wirework wire;
    wire.add_tube(coil_spine, 0.15, 200, 4);
    const WireFit fit(wire, 150);
    CHECK(fit.bulge < 0.05);
    CHECK(fit.bare_spine < 1.3);
    CHECK(fit.rms_error < 0.005);
    REQUIRE(fit.remarks.size() == 1);
    CHECK_HAS(fit.remarks[0], "were rounded");
}

TEST_CASE("a coil with too few patches for its turns is warned of", "[slow]") {
    const WireFit fit(Wirework().add_tube(coil_spine, 0.1, 150, 10), 64);
    REQUIRE_FALSE(fit.remarks.empty());
    CHECK_HAS(fit.remarks.back(), "raise 'fit'");
}

TEST_CASE("a fit follows branches, and fingers that nearly touch", "[slow]") {
    Wirework vessel{{{{0, 0, -2}, {0, 0, 0}, 0.2}}};
    for (const double x : {-1, 1}) {
        vessel.bones.push_back({{0, 0, 0}, {x, 0, 1.5}, 0.16});
        for (const double y : {-1, 1}) vessel.bones.push_back({{x, 0, 1.5}, {1.3 * x, 0.7 * y, 2.8}, 0.13});
    }
    check_follows(WireFit(vessel.march(0.07), 150), 0.002, 0.15);

    Wirework hand{{{{0, 0, 0}, {1.5, 0, 0}, 0.3}}};
    for (const double x : {0.0, 0.5, 1.0, 1.5}) hand.bones.push_back({{x, 0, 0}, {x, 2.5, 0.4}, 0.19});
    check_follows(WireFit(hand.march(0.06), 150), 0.002, 0.5 - 2 * 0.19);
}

TEST_CASE("a fit to limbs is the same on any number of threads", "[slow]") {
    const auto cage_on = [](int threads) {
        return tbb::task_arena(threads).execute([] {
            const WireFit fit(Wirework().add_tube(coil_spine, 0.2, 100, 10), 120);
            CHECK(fit.follows_limbs);
            return fit.cage.vertices;
        });
    };
    CHECK((cage_on(1) == cage_on(4)));
}

}  // namespace filigree::test
