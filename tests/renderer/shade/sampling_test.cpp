#include <set>

#include "renderer/build/scene_builder.hpp"
#include "renderer/lights/analytic_lights.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

/// Pearson's test of sampled directions against the integral of their density, over cells of the sphere. A
/// sampler may give nothing; the density must then be short by as much. Returns χ² as a standard normal
/// deviate.
double chi_squared_deviate(const std::function<std::optional<Vec3>(Random&)>& sample,
                           const std::function<double(const Vec3&)>& pdf, int fineness = 24) {
    constexpr int rows = 12;
    constexpr int columns = 24;
    constexpr int count = 100000;
    std::vector<double> seen(rows * columns + 1);
    Random random(7);
    for (int i = 0; i < count; ++i) {
        const auto d = sample(random);
        const auto cell = [](double share, int cells) {
            return std::min(static_cast<int>(share * cells), cells - 1);
        };
        ++seen[d ? cell(std::acos(std::clamp(d->z(), -1.0, 1.0)) / pi, rows) * columns +
                       cell(std::atan2(d->y(), d->x()) / (2 * pi) + 0.5, columns)
                 : rows * columns];
    }
    std::vector<double> expected(seen.size());
    const double step = pi / (rows * fineness);
    for (int i = 0; i < rows * fineness; ++i) {
        for (int j = 0; j < columns * fineness; ++j) {
            const double theta = (i + 0.5) * step;
            const double phi = (j + 0.5) * step - pi;
            expected[i / fineness * columns + j / fineness] +=
                count * step * step * std::sin(theta) *
                pdf({std::sin(theta) * std::cos(phi), std::sin(theta) * std::sin(phi), std::cos(theta)});
        }
    }
    double statistic = 0;
    double cells = 0;
    Vec2 pooled = Vec2::Zero();
    for (std::size_t i = 0; i + 1 < seen.size(); ++i) {
        if (expected[i] < 10) {
            pooled += Vec2(seen[i], expected[i]);
        } else {
            statistic += square(seen[i] - expected[i]) / expected[i];
            ++cells;
        }
    }
    statistic += square(pooled.x() - pooled.y()) / std::max(pooled.y(), 10.0);
    REQUIRE(cells >= 4);
    // Wilson and Hilferty's approximation.
    return (std::cbrt(statistic / cells) - 1 + 2 / (9 * cells)) / std::sqrt(2 / (9 * cells));
}

/// Exceeded by chance once in 30,000 tests.
constexpr double significant = 4;

Vec2 two(Random& random) {
    return {random.uniform(), random.uniform()};
}

plain::Float2 two_floats(Random& random) {
    return {static_cast<float>(random.uniform()), static_cast<float>(random.uniform())};
}

LightSample sample_of(const EnvironmentLight& map, const Vec2& u) {
    Selection first;
    first.add(0);
    MapSamples samples{};
    samples.u.set(0, u.x());
    samples.v.set(0, u.y());
    map.sample(first, samples);
    return {samples.radiance[0], samples.pdf[0], samples.direction[0].cast<double>()};
}

plain::Incidence incidence(double cosine, const Color& color, bool inside) {
    return {plain::splat<plain::Float>(Vec3(std::sqrt(1 - square(cosine)), 0, cosine)),
            plain::splat<plain::Float>(color), plain::Float(inside ? 1 : 0) > 0};
}

template <class Kind>
double light_deviate(const Kind& light) {
    const auto point = plain::splat<plain::Double>(Vec3(0.1, 0.2, 0.3));
    const auto sample = [&](Random& random) -> std::optional<Vec3> {
        const plain::LightPack found = plain::sample(light, point, two_floats(random));
        return first_lane(found.pdf) > 0 ? std::optional(first_lane(found.direction)) : std::nullopt;
    };
    const auto pdf = [&](const Vec3& d) {
        return first_lane(plain::pdf_along(light, point, plain::splat<plain::Double>(d), infinity));
    };
    return chi_squared_deviate(sample, pdf, 64);
}

template <class Kind>
void check_material_density(const Kind& material) {
    for (const auto& [cosine, inside] : {std::pair(0.9, false), std::pair(0.3, false), std::pair(0.8, true)}) {
        const plain::Incidence at = incidence(cosine, {0.6F, 0.4F, 0.2F}, inside);
        const auto sample = [&](Random& random) -> std::optional<Vec3> {
            const plain::Float2 u = two_floats(random);
            const plain::BsdfSample bounce =
                plain::sample(material, at, u, static_cast<float>(random.uniform()));
            return first_lane(bounce.pdf) > 0 ? std::optional(first_lane(bounce.in)) : std::nullopt;
        };
        INFO("cosine " << cosine);
        CHECK(chi_squared_deviate(sample, [&](const Vec3& in) {
                  return first_lane(plain::evaluate(material, at, plain::splat<plain::Float>(in)).pdf);
              }) < significant);
    }
}

}  // namespace

TEST_CASE("the chi-squared test tells a wrong density") {
    const auto cosine = [](Random& random) { return first_lane(square_to_cosine(two_floats(random))); };
    CHECK(chi_squared_deviate(cosine, [](const Vec3& d) { return std::max(d.z(), 0.0) / pi; }) < significant);
    CHECK(chi_squared_deviate(cosine, [](const Vec3& d) {
              return std::pow(std::max(d.z(), 0.0), 1.1) * 2.1 / (2 * pi);
          }) > significant);
}

TEST_CASE("each material samples the density that it reports") {
    check_material_density(Diffuse());
    for (const double roughness : {0.45, 1.0}) {
        INFO("roughness " << roughness);
        check_material_density(Plastic({.roughness = roughness}));
        check_material_density(Metal({.roughness = roughness}));
        check_material_density(Glass({.roughness = roughness}));
    }
}

TEST_CASE("smooth glass reflects and refracts as Fresnel and Snell say") {
    const auto fresnel = [](double cosine, double eta) {
        return first_lane(plain::fresnel(static_cast<float>(cosine), static_cast<float>(eta)));
    };
    CHECK(fresnel(1, 1.5) == Approx(0.04));
    CHECK(fresnel(std::cos(std::atan(1.5)), 1.5) == Approx(square(1.25 / 3.25) / 2));
    CHECK(fresnel(0.7, 1 / 1.5) == 1);
    const Glass glass({MaterialType::glass, {}, 0});
    const plain::Incidence at = incidence(0.8, Color::Ones(), false);
    CHECK(first_lane(plain::sample(glass, at, {0.5F, 0.5F}, 0.9F).in).x() == Approx(-0.4));
    CHECK(first_lane(plain::sample(glass, at, {0.5F, 0.5F}, 0.01F).in) == Vec3(-0.6F, 0, 0.8F));
}

TEST_CASE("each light samples the density that it reports") {
    CHECK(light_deviate(Sun({.direction = {1, 2, 2}, .angle = 50})) < significant);
    CHECK(light_deviate(AreaLight({.position = {1, -1, 1.5}, .size = {2, 1}}, Affine::Identity())) <
          significant);
    Random random(8);
    std::vector<Color> pixels(32 * 16);
    for (Color& pixel : pixels) pixel = Color::Constant(static_cast<float>(std::pow(random.uniform(), 4)));
    const EnvironmentLight map(std::make_shared<EnvironmentMap>(32, 16, pixels), Color::Ones(), 0.7);
    const auto sample = [&](Random& numbers) { return sample_of(map, two(numbers)).direction; };
    const auto pdf = [&](const Vec3& d) { return map.along(d).pdf; };
    CHECK(chi_squared_deviate(sample, pdf, 64) < significant);
}

TEST_CASE("a glowing object samples the density that it reports") {
    const Description scene = describe(
        "[materials.lamp]\ntype = \"emissive\"\n[[object]]\ntype = \"ifs\"\nmaterial = \"lamp\"\niterations = "
        "2\nradius = 0.5\nmaps = [[0.5,0,0,0.5,0,0], [0.5,0,0,0.5,0.5,0], [0.5,0,0,0.5,0,0.5]]\nrotate = [20, "
        "0, 40]\nscale = 0.8\n");
    Session session;
    SceneBuilder scene_builder(session);
    const RenderScene built = scene_builder.build(scene, scene_builder.measure(scene, 0), {}, 0);
    const auto& emitter = std::get<EmissiveLight>(built.lighting.lights.back());
    const Vec3 point(1.1, 0.4, 0.5);
    const auto sample = [&](Random& random) -> std::optional<Vec3> {
        return emitter.sample(point, two(random)).direction;
    };
    const auto pdf = [&](const Vec3& d) { return emitter.pdf(0, {point, d}, 1, {}); };
    CHECK(chi_squared_deviate(sample, pdf, 64) < significant);
}

TEST_CASE("an environment map is oriented as in Blender") {
    std::vector<Color> pixels(8 * 4, Color::Zero());
    for (int row = 0; row < 4; ++row) {
        for (int column = 0; column < 8; ++column)
            pixels[8 * row + column] =
                Color(static_cast<float>(column) + 0.5F, static_cast<float>(row) + 0.5F, 1);
    }
    const auto map = std::make_shared<EnvironmentMap>(8, 4, pixels);
    const EnvironmentLight light(map, Color::Ones(), 0);
    CHECK(light.along(Vec3::UnitX()).radiance.isApprox(Color(4, 2, 1)));
    CHECK(light.along(Vec3::UnitY()).radiance.isApprox(Color(2, 2, 1)));
    CHECK(light.along(Vec3(1, 0, 1).normalized()).radiance.isApprox(Color(4, 1, 1)));
    CHECK(EnvironmentLight(map, Color::Ones(), pi / 2).along(Vec3::UnitY()).radiance.isApprox(Color(4, 2, 1)));
    Random random(3);
    for (int trial = 0; trial < 1000; ++trial) {
        const double x = 0.5 + 7 * random.uniform(), y = 0.5 + 3 * random.uniform();
        const double longitude = pi * (1 - x / 4), slope = pi * y / 4;
        const Vec3 direction(std::sin(slope) * std::cos(longitude), std::sin(slope) * std::sin(longitude),
                             std::cos(slope));
        REQUIRE((light.along(direction).radiance - Vec3(x, y, 1).cast<float>().array()).abs().maxCoeff() <
                3e-6);
    }
}

TEST_CASE("a map's samples agree with what rays find, whatever its size and however uneven it is") {
    Random random(4);
    for (const auto& [width, height] :
         {std::pair(1, 1), std::pair(2, 1), std::pair(37, 19), std::pair(256, 128)}) {
        INFO(width << " x " << height);
        // Long dim and black stretches put many totals into one share of a guide table.
        std::vector<Color> pixels(static_cast<std::size_t>(width) * height, Color::Zero());
        for (std::size_t i = 0; i < pixels.size(); ++i) {
            if (i % 50 < 30)
                pixels[i] = Color(1, 2, 3) * static_cast<float>(1e-3 + std::pow(random.uniform(), 40));
        }
        const EnvironmentLight map(std::make_shared<EnvironmentMap>(width, height, pixels), {3, 2, 1}, 2.5);
        constexpr int count = 4000;
        int same_density = 0;
        for (int trial = 0; trial < count; ++trial) {
            const Vec2 u = trial < 2 ? Vec2::Constant(trial * almost_one) : two(random);
            const LightSample made = sample_of(map, u), met = map.along(made.direction);
            REQUIRE(made.pdf > 0);
            REQUIRE(std::abs(made.direction.norm() - 1) < 3e-7);
            // A pole has no longitude.
            if (trial >= 2) REQUIRE((made.radiance - met.radiance).abs().maxCoeff() < 1e-3);
            same_density += made.pdf == met.pdf ? 1 : 0;
        }
        // Rounding may take a direction over a texel's edge.
        CHECK(same_density >= count - 5);
    }
}

TEST_CASE("any aligned run of samples is stratified in each coordinate, and well spaced in the square") {
    for (std::uint32_t trial = 0; trial < 70; ++trial) {
        const Dimension dimension(static_cast<Dimension::Use>(trial % Dimension::uses),
                                  static_cast<int>(trial / Dimension::uses));
        std::vector<Vec2> points;
        std::set<int> cells;
        for (std::uint32_t i = 0; i < 64; ++i) {
            const Vec2 u = Sampler(Sampler::pixel_key(trial, 3, 4), 64 * trial * trial + i).two(dimension);
            cells.insert({static_cast<int>(64 * u.x()), 64 + static_cast<int>(64 * u.y())});
            // A square grid of as many points has a spacing of 0.125.
            for (const Vec2& other : points) REQUIRE((u - other).norm() > 0.1);
            points.push_back(u);
        }
        REQUIRE(cells.size() == 128);
    }
}

TEST_CASE("a sample's dimensions are independent of one another, over the pixels") {
    // The mean product of independent uniform numbers less a half is 0, with a deviation of 1 / 12 / √count.
    constexpr int count = 20000;
    std::vector<Dimension> dimensions;
    dimensions.reserve(3 * Dimension::uses);
    for (std::uint32_t k = 0; k < 3 * Dimension::uses; ++k)
        dimensions.emplace_back(static_cast<Dimension::Use>(k % Dimension::uses), k / Dimension::uses);
    Eigen::MatrixXd numbers(count, 2 * dimensions.size());
    for (int x = 0; x < count; ++x) {
        for (std::size_t d = 0; d < dimensions.size(); ++d) {
            numbers.block<1, 2>(x, static_cast<Eigen::Index>(2 * d)) =
                Sampler(Sampler::pixel_key(0, x, 0), 5).two(dimensions[d]).array() - 0.5;
        }
    }
    Eigen::MatrixXd products = numbers.transpose().lazyProduct(numbers) * 12 / count;
    products.diagonal().array() -= 1;
    CHECK(products.cwiseAbs().maxCoeff() * std::sqrt(count) < 4.5);
}

}  // namespace filigree::test
