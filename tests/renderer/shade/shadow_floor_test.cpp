#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

/// Looks straight down at a tiny spot of a shadow-only floor, under a black sphere that fills the sky within
/// asin(1 / 3) of the zenith, and so a ninth of an even sky's light.
const std::string under_ball = R"([image]
size = [16, 16]
samples = 256
transparent = true
[camera]
type = "orthographic"
height = 1e-4
position = [0, 0, 0.1]
look_at = [0, 0, 0]
[[object]]
type = "floor"
height = 0
shadow_only = true
[[object]]
type = "ifs"
maps = [[0.5,0,0,0.5,0,0]]
iterations = 0
radius = 1
translate = [0, 0, 3]
color = [0, 0, 0]
[[light]]
type = "environment"
)";

/// Writes an even sky of radiance 1 whose top row is a sun, and returns the key that uses it. The sun is 1.4
/// degrees across.
std::string sunny_map(double sun_irradiance) {
    constexpr int rows = 256;
    // Interpolation fades the top row out between its middle and the next row's, which gives it this solid
    // angle.
    const double solid_angle = pi * square(pi / rows) * 13 / 12;
    write_image("sky.exr", {4, rows, {"R", "G", "B"}, std::vector(3, ChannelType::single)},
                [&](int first, int end, void* out) {
                    std::fill_n(static_cast<float*>(out), 12 * (end - first), 1.0F);
                    if (first == 0)
                        std::fill_n(static_cast<float*>(out), 12,
                                    static_cast<float>(1 + sun_irradiance / solid_angle));
                });
    return "light.0.file=sky.exr";
}

double greatest_deviation(const Image& image, int channel) {
    const double mean = mean_of(image, channel);
    double greatest = 0;
    for (int y = 0; y < image.header.height; ++y) {
        for (int x = 0; x < image.header.width; ++x)
            greatest = std::max(greatest, std::abs(image.pixel(x, y)[channel] - mean));
    }
    return greatest;
}

}  // namespace

TEST_CASE("a shadow-only floor writes the missing share of the light into alpha, and no colour") {
    const Image even = render(under_ball);
    CHECK(mean_of(even, 3) == Approx(1.0 / 9).epsilon(0.01));
    CHECK(mean_of(even, 0) == 0);
    CHECK(mean_of(render(under_ball, {R"(light.1={type="sun", strength=3.14159265})"}), 3) ==
          Approx((1.0 / 9 + 1) / 2).epsilon(0.01));
}

TEST_CASE("under a sunny map, a shadow-only floor keeps the light of the sky") {
    const Workspace workspace;
    const Image image = render(under_ball, {sunny_map(3 * pi)});
    CHECK(mean_of(image, 3) == Approx((1.0 / 9 + 3) / 4).epsilon(0.01));
    CHECK(greatest_deviation(image, 3) < 0.03);
}

TEST_CASE("an object's own glow adds nothing to its shadow") {
    const Words glowing{R"(materials.lamp={type="emissive", strength=50})", "object.1.material=lamp",
                        "object.1.color=[1,1,1]",
                        "object.1.maps=[[0.5,0,0,0,0.5,0,0,0,0.5,0,0,0], [0.5,0,0,0,0.5,0,0,0,0.5,0,0,5]]",
                        "object.1.iterations=1"};
    CHECK(mean_of(render(under_ball, glowing), 3) == Approx(1.0 / 9).epsilon(0.01));
}

TEST_CASE("a small bright sun in a map lights a floor without specks") {
    const Workspace workspace;
    const Image image = render(under_ball, {sunny_map(3 * pi), "image.samples=16", "object.0.shadow_only=false",
                                            "object.0.color=[0.5,0.5,0.5]", "object.1.translate=[0,0,-3]"});
    CHECK(mean_of(image, 0) == Approx(0.5 * (1 + 3)).epsilon(0.01));
    CHECK(greatest_deviation(image, 0) < 0.3);
}

}  // namespace filigree::test
