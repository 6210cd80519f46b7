
#include "renderer/figure/figure.hpp"
#include "renderer/film/develop.hpp"
#include "tests/support/pictures.hpp"

namespace filigree::test {
namespace {

const Words quick_flags{"--size", "96x72", "--samples", "16"};

/// The mean squared difference between neighbouring pixels, as far as both pictures have it.
double shared_detail(const Image& a, const Image& b) {
    double sum = 0;
    for (int y = 0; y < a.header.height; ++y) {
        for (int x = 1; x < a.header.width; ++x)
            sum += ((a.color(x, y) - a.color(x - 1, y)) * (b.color(x, y) - b.color(x - 1, y))).mean();
    }
    return sum;
}

void check_denoising(const std::string& scene, const Words& sets, const Image& truth) {
    const Image noisy = render(scene, sets + Words{"image.samples=8"});
    const Image clean = render(scene, sets + Words{"image.samples=8", "image.denoise=true"});
    const double error = squared_error(clean, truth) / squared_error(noisy, truth);
    const double detail = shared_detail(clean, truth) / shared_detail(truth, truth);
    INFO(scene << ": error " << error << ", detail " << detail);
    CHECK(error <= 0.5);
    CHECK(detail > 0.8);
}

}  // namespace

TEST_CASE("a transparent PNG is the EXR, unpremultiplied and then encoded") {
    const Workspace workspace;
    for (const int bits : {8, 16}) {
        succeed(Words{"render", "torus", "-o", "a.png", "-o", "a.exr", "--set", "image.transparent=true",
                      "--set", "image.exposure=-0.5", "--set", "image.png_bits=" + std::to_string(bits)} +
                quick_flags);
        const Image png = read_image("a.png");
        const Image exr = read_image("a.exr");
        double worst = 0;
        int edges = 0;
        for (std::size_t i = 0; i < exr.values.size(); i += 4) {
            const float alpha = exr.values[i + 3];
            edges += alpha > 0 && alpha < 1 ? 1 : 0;
            worst = std::max<double>(worst, std::abs(png.values[i + 3] - alpha));
            for (int c = 0; c < 3 && alpha > 0; ++c)
                worst = std::max<double>(
                    worst,
                    std::abs(png.values[i + c] - srgb_encode(std::min(exr.values[i + c] / alpha, 1.0F))));
        }
        CHECK(edges > 500);
        CHECK(worst * ((1 << bits) - 1) <= 1);
    }
}

TEST_CASE("the background is exact in a PNG, and tone leaves the EXR alone") {
    const Workspace workspace;
    const Words scene = Words{"render", "hilbert",          "--set", "image.background=#3a7bd5",
                              "--set",  "image.exposure=1", "--set", "image.dpi=600"} +
                        quick_flags;
    succeed(scene + Words{"--set", "image.tone=filmic", "-o", "a.png", "-o", "a.exr"});
    succeed(scene + Words{"-o", "b.png", "-o", "b.exr"});
    const Image png = read_image("a.png");
    for (int y = 0; y < 72; ++y)
        REQUIRE((255 * Color(png.pixel(2, y))).round().isApprox(Color(0x3a, 0x7b, 0xd5)));
    CHECK((read_image("a.exr").values == read_image("b.exr").values));
    CHECK((png.values != read_image("b.png").values));
    CHECK(png.header.dpi == Approx(600).epsilon(1e-3));
    CHECK(filmic(Color(0, 0.18F, 1e4F)).isApprox(Color(0, 0.18F, 1), 1e-4F));
}

TEST_CASE("dithering keeps a level's fraction in the mean") {
    const Workspace workspace;
    ImageSettings image;
    image.size = {64, 64};
    Film film(image);
    for (int i = 0; i < 64 * 64; ++i) std::fill_n(film.pixel(i % 64, i / 64), 4, srgb_decode(100.3F / 255));
    for (int i = 0; i < 64 * 64; ++i) film.pixel(i % 64, i / 64)[3] = 1;
    write_figure("flat.png", figure_of(all_of(film), image, {}, ImageFormat::png), {});
    CHECK(255 * mean_of(read_image("flat.png"), 0) == Approx(100.3).margin(0.03));
}

TEST_CASE("images record what made them, without folders") {
    const Workspace workspace;
    succeed(Words{"render", source_file("scenes/models/teapot.bpt").string(), "--set", "object.0.iterations=3",
                  "-o", fs::absolute("a.png").string(), "-o", "a.exr"} +
            quick_flags);
    for (const char* name : {"a.png", "a.exr"}) {
        const ImageHeader header = read_image(name).header;
        CHECK(Provenance::of(header).scene == "teapot.bpt");
        CHECK_HAS(Provenance::of(header).settings, "iterations = 3");
        CHECK_HAS(header.text.at("Software"), FILIGREE_VERSION);
        CHECK(bytes_of(name).find(source_file("").string()) == std::string::npos);
        CHECK(bytes_of(name).find(fs::current_path().string()) == std::string::npos);
    }
}

TEST_CASE("layers have conventional names, and depth is unfiltered and along the view") {
    const Workspace workspace;
    succeed(Words{"render", torus_reference, "-o", "a.exr", "--set",
                  R"(image.layers=["id","depth","normal","albedo"])", "--set", "image.exr_type=half", "--set",
                  "camera.position=[0,0,20]", "--set", "image.filter=gaussian"} +
            quick_flags);
    const Image image = read_image("a.exr");
    CHECK(std::ranges::is_permutation(image.header.channels,
                                      Words{"R", "G", "B", "A", "albedo.R", "albedo.G", "albedo.B", "normal.X",
                                            "normal.Y", "normal.Z", "Z", "id", "id.X"}));
    CHECK(image.pixel(0, 0)[image.channel("albedo.G")] == Approx(0.6).epsilon(1e-3));
    CHECK(image.pixel(0, 0)[image.channel("normal.Z")] == 1);
    for (int x = 0; x < 96; ++x) {
        const float id = image.pixel(x, 30)[image.channel("id")];
        const float depth = image.pixel(x, 30)[image.channel("Z")];
        REQUIRE((id == 2 ? depth == 21.013F : id == 1 && depth > 18.9F && depth < 21.013F));
    }
}

TEST_CASE("the albedo and normal layers take every sample, and converge with the picture", "[slow]") {
    for (const char* denoise : {"image.denoise=false", "image.denoise=true"}) {
        // The layer's mean squared difference between two seeds.
        const auto noise = [&](const char* samples, const char* channel) {
            const Words sets{"image.size=[32,24]", "image.integrator=preview",
                             R"(image.layers=["albedo","normal"])", denoise, samples};
            const Image a = render("torus", sets);
            const Image b = render("torus", sets + Words{"image.seed=1"});
            double sum = 0;
            for (std::size_t at = a.channel(channel); at < a.values.size(); at += a.header.channels.size())
                sum += square(a.values[at] - b.values[at]);
            return sum;
        };
        for (const char* channel : {"albedo.B", "normal.X"})
            CHECK(noise("image.samples=512", channel) < noise("image.samples=64", channel) / 6);
    }
}

TEST_CASE("a film of more than 2^32 numbers keeps its rows apart") {
    ImageSettings image;
    image.size = {max_image_side, max_image_side};
    CHECK(film_bytes(image) == 0x1p32 * 6 * 4);
    CHECK(film_offset(film_window(image), 6, max_image_side - 1, max_image_side - 1) ==
          6 * ((std::size_t{1} << 32U) - 1));
    CHECK(film_offset({32, 48, 65000, 65000}, 15, 33, 65000) == 15 * (std::size_t{64952} * 65000 + 1));
}

TEST_CASE("a picture of one sample a pixel is the same whether or not it keeps a layer") {
    for (const char* set : {"image.transparent=true", "image.clamp=0.3", "image.integrator=preview"}) {
        INFO(set);
        const Words sets{"image.size=[43,29]", "image.samples=1", "image.exr_type=float", "studio.floor=true",
                         set};
        const Image alone = render("torus", sets),
                    layered = render("torus", sets + Words{R"(image.layers=["albedo"])"});
        for (int y = 0; y < alone.header.height; ++y) {
            for (int x = 0; x < alone.header.width; ++x)
                REQUIRE(std::equal(alone.pixel(x, y), alone.pixel(x, y) + 4, layered.pixel(x, y)));
        }
    }
}

TEST_CASE("a crop equals that part of the whole image") {
    const Words sets{"image.size=[100,80]", "image.samples=48", "image.noise=0.05", "image.denoise=true",
                     R"(image.layers=["depth"])"};
    const Image whole = render("torus", sets);
    for (const Rect& crop : {Rect{37, 21, 30, 17}, Rect{90, 0, 10, 80}}) {
        const Image part = render("torus", sets + Words{fmt::format("image.crop=[{},{},{},{}]", crop.x, crop.y,
                                                                    crop.width, crop.height)});
        REQUIRE(part.header.width == crop.width);
        for (int y = 0; y < crop.height; ++y)
            REQUIRE(std::equal(part.pixel(0, y), part.pixel(0, y) + crop.width * part.header.channels.size(),
                               whole.pixel(crop.x, crop.y + y)));
    }
}

TEST_CASE("denoising halves the error of 8 samples on the reference scenes, and keeps their detail", "[slow]") {
    for (const std::string& scene : {teapot_reference, torus_reference})
        check_denoising(scene, {}, read_image(fs::path(scene).replace_extension(".exr")));
}

TEST_CASE("denoising halves the error of 8 samples on bundled scenes, and keeps their detail", "[slow]") {
    const Words size{"image.size=[160,120]"};
    for (const char* scene : {"cube", "tetrahedron"})
        check_denoising(scene, size, render(scene, size + Words{"image.samples=256", "image.seed=5"}));
}

TEST_CASE("denoising takes a quarter off the error of beads that are finer than pixels", "[slow]") {
    const std::string scene = source_file("bench/scenes/turned.toml").string();
    const Words view{"image.size=[160,120]", "object.0.iterations=9", "object.0.radius=0.0012"};
    const Image truth = render(scene, view + Words{"image.samples=512", "image.seed=5"});
    const Image noisy = render(scene, view + Words{"image.samples=16"});
    const Image denoised = render(scene, view + Words{"image.samples=16", "image.denoise=true"});
    CHECK(squared_error(denoised, truth) < 0.75 * squared_error(noisy, truth));
    check_matches(denoised, truth);
}

TEST_CASE("adaptive sampling saves samples, and keeps threads and dust finer than a pixel") {
    const Words view{"image.size=[96,96]", "image.samples=256", "image.transparent=true",
                     "image.integrator=preview"};
    for (const auto& [scene, sets] : std::vector<std::pair<std::string, Words>>{
             {"hilbert", {"object.0.orders=[2,2]", "object.0.radius=0.0002"}},
             {"teapot", {"object.0.iterations=2", "object.0.radius=0.008"}}}) {
        const Image fixed = render(scene, view + sets);
        const Image adaptive = render(scene, view + sets + Words{"image.noise=0.01"});
        CHECK(mean_of(adaptive, 3) == Approx(mean_of(fixed, 3)).epsilon(0.05));
        CHECK(mean_of(adaptive, FilmLayout::samples) < 128);
    }
}

TEST_CASE("clamp bounds each sample, and a black picture is reported") {
    const Image clamped = render(torus_reference, {"image.size=[32,24]", "image.samples=4", "image.clamp=0.1"});
    CHECK(clamped.color(2, 20).maxCoeff() == Approx(0.1).epsilon(0.01));
    Session session;
    std::string warning;
    session.warn = [&](const std::string& message) { warning = message; };
    render(describe(torus_reference, {"image.size=[8,8]", "light.0.strength=0", "light.1.strength=0"}),
           session);
    CHECK_HAS(warning, "the picture is black");
}

}  // namespace filigree::test
