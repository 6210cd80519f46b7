#include <fmt/format.h>
#include <fmt/ranges.h>

#include <random>
#include <set>

#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

const Words silhouette{"image.size=[160,120]", "image.samples=16", "image.transparent=true",
                       "image.integrator=preview"};

double ink(const std::string& scene, const Words& sets) {
    return mean_of(render(scene, silhouette + sets), 3);
}

/// The mean difference in alpha, over the second picture's mean alpha.
double alpha_difference(const Image& a, const Image& b) {
    double sum = 0;
    for (int y = 0; y < a.header.height; ++y) {
        for (int x = 0; x < a.header.width; ++x) sum += std::abs(a.pixel(x, y)[3] - b.pixel(x, y)[3]);
    }
    return sum / (a.header.width * a.header.height * mean_of(b, 3));
}

using Map = Eigen::Matrix<double, 3, 4>;

/// Unequal scales, shears and mirrors. By turns, a system also gets a singular map, a slow spiral, or overlaps.
std::vector<Map> random_system(std::mt19937& random, int dimensions, int kind) {
    const auto uniform = [&](double low, double high) {
        return low + (high - low) * static_cast<double>(random()) / 0x1p32;
    };
    const auto turn = [&]() -> Mat3 {
        Vec3 axis = Vec3::UnitZ();
        for (int k = 0; dimensions == 3 && k < 3; ++k) axis[k] = uniform(-1, 1);
        return Eigen::AngleAxisd(uniform(0, 2 * pi), axis.normalized()).toRotationMatrix();
    };
    std::vector<Map> maps(2 + random() % 3 + (kind == 3 ? 1 : 0));
    for (std::size_t i = 0; i < maps.size(); ++i) {
        const double size = kind == 3 ? uniform(0.6, 0.8) : uniform(0.15, 0.65);
        Vec3 scales(size, size, size);
        for (int k = 1; k < 3; ++k) scales[k] *= uniform(0.5, 1);
        if (random() % 4 == 0) scales.y() *= -1;
        if (kind == 1 && i == 0) scales.tail<2>().setZero();
        if (kind == 2 && i == 0) scales.setConstant(uniform(0.9, 0.97));
        const Mat3 first = turn();
        maps[i].leftCols<3>() = turn() * scales.asDiagonal() * first;
        for (int k = 0; k < 3; ++k) maps[i](k, 3) = uniform(-1, 1);
        if (dimensions == 2) maps[i].row(2).setZero();
    }
    return maps;
}

std::string scene_of_maps(const std::vector<Map>& maps, int dimensions) {
    std::vector<std::string> rows;
    for (const Map& map : maps) {
        std::vector<double> numbers;
        numbers.reserve(12);
        for (int k = 0; k < dimensions * dimensions; ++k)
            numbers.push_back(map(k / dimensions, k % dimensions));
        for (int k = 0; k < dimensions; ++k) numbers.push_back(map(k, 3));
        rows.push_back(fmt::format("[{}]", fmt::join(numbers, ", ")));
    }
    return fmt::format("[[object]]\ntype = \"ifs\"\nmaps = [{}]\n", fmt::join(rows, ", "));
}

/// A chaos game that shares no code with the renderer's. Now and then it repeats a map, and so gets to the tips
/// and the eyes of spirals, which an orbit with fixed odds all but never visits.
std::vector<Vec3> chaos_game(const std::vector<Map>& maps, std::mt19937& random) {
    std::vector<Vec3> points;
    Vec3 point = Vec3::Zero();
    for (int step = -2000; points.size() < 2000000; ++step) {
        const Map& map = maps[random() % maps.size()];
        const double slowness = 1 / (1 - map.leftCols<3>().colwise().norm().maxCoeff());
        for (auto run = random() % 4 == 0 ? random() % static_cast<unsigned>(4 * slowness) : 0; run + 1 > 0;
             --run) {
            point = map * point.homogeneous();
            if (step >= 0) points.push_back(point);
        }
    }
    // It then plays on from wherever it has found a new place, which finds the rarest parts of all.
    Box box;
    for (const Vec3& each : points) box.extend(each);
    const double size = box.sizes().maxCoeff();
    std::set<std::array<double, 3>> seen;
    std::vector<Vec3> starts(points.begin(), points.begin() + 100);
    for (std::size_t i = 0; i < starts.size(); ++i) {
        for (const Map& map : maps) {
            const Vec3 next = map * starts[i].homogeneous();
            const Vec3 cell = (next / (0.01 * size)).array().floor();
            if (seen.insert({cell.x(), cell.y(), cell.z()}).second) starts.push_back(next);
        }
    }
    points.insert(points.end(), starts.begin(), starts.end());
    return points;
}

/// The most of `value(x, y)` within `reach` pixels.
template <class Value>
double most_near(int side, int x, int y, int reach, const Value& value) {
    double most = 0;
    for (int j = std::max(y - reach, 0); j <= std::min(y + reach, side - 1); ++j) {
        for (int i = std::max(x - reach, 0); i <= std::min(x + reach, side - 1); ++i)
            most = std::max<double>(most, value(i, j));
    }
    return most;
}

}  // namespace

TEST_CASE("a system with unequal scales and no other key is drawn as its limit", "[slow]") {
    for (const char* name : {"fern", "jerusalem-cube"}) {
        INFO(name);
        const Image plain = render(fault_scene(name), silhouette);
        const Image limit = render(fault_scene(name), silhouette + Words{"object.0.iterations=limit"});
        CHECK(mean_of(limit, 3) > 0.07);
        CHECK(alpha_difference(plain, limit) < 0.1);
    }
}

TEST_CASE("with the automatic radius, deep iterations tend to the limit", "[slow]") {
    const double fern = ink("fern", {"object.0.method=deterministic", "object.0.iterations=limit"});
    for (const int n : {8, 10, 13, 16, 60}) {
        INFO(n);
        const double found =
            ink("fern", {"object.0.method=deterministic", fmt::format("object.0.iterations={}", n)});
        CHECK(found > 0.9 * fern);
        CHECK(found < (n == 60 ? 1.02 : 4) * fern);
    }
    const Words limit{"object.0.iterations=limit"};
    for (const int n : {10, 12, 20, 30}) {
        INFO(n);
        CHECK(ink("tetrahedron", {fmt::format("object.0.iterations={}", n)}) ==
              Approx(ink("tetrahedron", limit)).epsilon(0.05));
    }
    const Words lit{"image.size=[48,36]", "image.samples=16"};
    check_matches(render("menger", lit + Words{"object.0.iterations=14"}), render("menger", lit + limit));
}

TEST_CASE("a limit whose pieces overlap has no cracks", "[slow]") {
    const Image face =
        render(fault_scene("overlapping-limit"), {"image.crop=[570,430,64,48]", "image.samples=16"});
    float darkest = 1;
    for (int y = 0; y < 48; ++y) {
        for (int x = 0; x < 64; ++x) darkest = std::min(darkest, face.pixel(x, y)[0]);
    }
    CHECK(darkest > 0.4 * mean_of(face, 0));
    CHECK(mean_of(face, 2) < 0.2);
}

TEST_CASE("a system that descent cannot draw falls back on a method that can") {
    const std::string object = "[[object]]\ntype = \"ifs\"\niterations = \"limit\"\nmaps = ";
    const std::string spiral =
        object + "[[0.82,-0.38,0.38,0.82,0,0], [0.5,0,0,0.5,1,0], [0.08,-0.44,0.44,0.08,0,1]]";
    CHECK(ink(spiral, {}) > 0.2);
    CHECK(warnings_of(spiral, silhouette).empty());
    CHECK_HAS(warnings_of(spiral, silhouette + Words{"camera.zoom=1e5"}), "drawn as balls");
    const std::string on_average = object + "[[0,1,1,0,0,0], [0.5,0,0,0.5,1,0]]";
    CHECK_HAS(warnings_of(on_average, silhouette + Words{"object.0.points=50000"}), "the chaos game stands in");
    CHECK_HAS(refusal([&] { ink(on_average, {"object.0.method=deterministic"}); }),
              "do not all contract; use the chaos game");
    CHECK_HAS(refusal([&] { ink(spiral, {"object.0.iterations=20"}); }), "overlap too much");
}

TEST_CASE("random contracting systems put ink on their attractors, and none off them", "[slow]") {
    constexpr int side = 96;
    std::mt19937 random(13);
    for (int trial = 0; trial < 24; ++trial) {
        const int dimensions = 2 + trial % 2;
        const std::vector<Map> maps = random_system(random, dimensions, trial / 2 % 4);
        const std::vector<Vec3> points = chaos_game(maps, random);
        Box box;
        for (const Vec3& point : points) box.extend(point);
        const double height = 1.2 * box.sizes().head<2>().maxCoeff();
        const Vec3 middle = box.center();
        const std::string scene = scene_of_maps(maps, dimensions);
        INFO(scene);
        const Image image = render(
            scene,
            silhouette +
                Words{
                    fmt::format("image.size=[{0},{0}]", side),
                    fmt::format(
                        "camera={{type=\"orthographic\", height={}, up=[0,1,0], look_at=[{}], position=[{}]}}",
                        height, fmt::join(middle, ","), fmt::join(Vec3(middle + Vec3(0, 0, 1000)), ","))});

        std::vector<int> visited(std::size_t{side} * side);
        for (const Vec3& point : points) {
            const Vec3 place = (point - middle) * (side / height);
            visited[static_cast<int>(side / 2.0 - place.y()) * side +
                    static_cast<int>(side / 2.0 + place.x())] = 1;
        }
        const auto on = [&](int x, int y) { return visited[y * side + x]; };
        const auto alpha = [&](int x, int y) { return image.pixel(x, y)[3]; };
        int missing = 0;
        int stray = 0;
        for (int y = 0; y < side; ++y) {
            for (int x = 0; x < side; ++x) {
                missing += on(x, y) == 1 && most_near(side, x, y, 1, alpha) < 0.1 ? 1 : 0;
                stray += alpha(x, y) >= 0.1 && most_near(side, x, y, 2, on) == 0 ? 1 : 0;
            }
        }
        CHECK(missing == 0);
        CHECK(stray == 0);
    }
}

TEST_CASE("a blank picture gets the warning that fits it") {
    const Words small{"image.size=[64,48]", "image.samples=4"};
    CHECK(warnings_of("teapot", small).empty());
    const std::string hole =
        warnings_of("menger", small + Words{"camera={position=[0,-20,0.5], look_at=[0,0,0], zoom=40}"});
    CHECK_HAS(hole, "the picture is empty");
    CHECK(hole.find("black") == std::string::npos);
    CHECK_HAS(warnings_of("teapot", small + Words{"object.0.radius=0.00001"}), "radius");
    CHECK_HAS(warnings_of("teapot", small + Words{"object.0.radius=0.001"}), "far thinner than a pixel");
    CHECK_HAS(warnings_of("teapot", small + Words{"camera={position=[0,0,1.2], look_at=[0,1,1.2]}"}),
              "the camera is inside object 0");
    CHECK_HAS(warnings_of("teapot", small + Words{"camera={position=[0,-9,1], look_at=[0,-10,1]}",
                                                  "light.0.type=environment"}),
              "the picture is empty");
    CHECK_HAS(warnings_of("teapot", small + Words{"studio.strength=0"}), "the picture is black");
    CHECK(warnings_of("rossler", small + Words{"object.0.color=black"}).empty());
    CHECK_HAS(warnings_of("torus", small + Words{"image.exposure=30", "studio.floor=false"}), "all white");
}

TEST_CASE("rays that give up are reported") {
    // Between two mirrors that are all but endless, the camera's rays outlast the default limit on bounces.
    const std::string hall =
        "[image]\nsize = [8, 8]\nsamples = 4\n[camera]\nposition = [0, 0, 1]\nlook_at = [0, 1, 0]\n"
        "[materials.mirror]\ncolor = [1, 1, 1]\n[[object]]\ntype = \"floor\"\nheight = 0\nmaterial = "
        "\"mirror\"\n"
        "[[object]]\ntype = \"floor\"\nheight = 2\nmaterial = \"mirror\"\n";
    CHECK_HAS(warnings_of(hall), "rays gave up after 32 bounces");
    CHECK(warnings_of(hall, {"image.bounces=4"}).find("gave up") == std::string::npos);
}

TEST_CASE("descent that runs out of steps is reported", "[slow]") {
    const Words close{"image.size=[4,4]", "image.samples=1", "camera.zoom=1e6", "object.0.storage=descended"};
    CHECK_HAS(warnings_of(fault_scene("overlapping-limit"), close), "some rays gave up");
}

}  // namespace filigree::test
