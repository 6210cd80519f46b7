// OpenGL and the tracer draw the same thing.
#include <fmt/format.h>

#include "bench/raster/gl/rasterizer.hpp"
#include "bench/raster/measure/probe.hpp"
#include "renderer/api/render.hpp"
#include "renderer/api/scene.hpp"
#include "renderer/build/scene_builder.hpp"
#include "renderer/film/render_loop.hpp"
#include "renderer/image/image_file.hpp"
#include "tests/support/workspace.hpp"

namespace filigree::bench {
namespace {

const std::string lit_floor = R"(
[[object]]
type = "floor"
[[light]]
type = "environment"
color = [0.2, 0.3, 0.4]
[[light]]
type = "sun"
direction = [-2, -3, 4]
[[light]]
type = "point"
position = [4, -4, 3]
strength = 20
[[light]]
type = "area"
position = [-4, 1, 6]
size = [3, 2]
strength = 6
)";
const std::string teapot = "[[object]]\ntype = 'patches'\nfile = 'models/teapot.bpt'\n";
const std::string beads = teapot + "iterations = 2\nradius = 0.16\n";
const std::string yarn =
    "[[object]]\ntype = 'curves'\ncurve = 'sierpinski'\norders = [1, 2]\nsurface = 'torus'\nradius = 0.12\n";
const std::string flat_yarn = "[[object]]\ntype = 'curves'\norders = [2, 3]\nradius = 0.04\n";
const std::string orthographic = "[camera]\ntype = 'orthographic'\n";

Subject subject_of(const std::string& text, const std::array<int, 2>& size = {200, 150}) {
    const Description scene = Scene(TextFile("scene", text), test::source_file("scenes")).describe();
    return Subject(scene, test::ignore_warnings).at_size(size);
}

/// Lit at once and deferred, each with and without culling.
void check_agreement(Device& device, const Subject& subject, Proxy proxy, double least_share) {
    const ProbeImage traced = probe_tracer(subject);
    for (const bool deferred : {false, true}) {
        for (const bool culled : {false, true}) {
            const RasterForm form{.proxy = proxy, .deferred = deferred, .culled = culled};
            const Agreement agreement = agreement_of(subject, traced, probe_rasterizer(device, subject, form));
            CAPTURE(form.name());
            CHECK(agreement.shared_pixels > traced.size() / 50);
            CHECK(agreement.coverage >= 0.99);
            CHECK(agreement.depth >= least_share);
            CHECK(agreement.shading >= least_share);
        }
    }
}

/// Of all four channels, as a share of the mean of `wanted`.
double mean_error(const Film& film, const Film& wanted) {
    double error = 0, total = 0;
    for (int y = 0; y < film.window().height; ++y) {
        for (int x = 0; x < film.window().width; ++x) {
            error += (Eigen::Array4f(film.pixel(x, y)) - Eigen::Array4f(wanted.pixel(x, y))).abs().sum();
            total += Eigen::Array4f(wanted.pixel(x, y)).sum();
        }
    }
    return error / total;
}

/// Every form against a converged picture from the tracer.
void check_forms(const Subject& subject, std::size_t least_forms, int samples = 4) {
    Device device(2);
    Session session;
    SceneBuilder scene_builder(session);
    const Description fine = subject.with_samples(64).scene_for(Technique::direct);
    const Film traced = Render(fine, scene_builder.build(fine, subject.extent(), {}, 0)).finish(session).film;

    const Description scene = subject.with_samples(samples).scene_for(Technique::direct);
    const Scenery scenery(scene, subject.extent(), GeometryCache(true).prepare(scene, 0, session));
    std::size_t forms = 0;
    for (const bool tessellated : {false, true}) {
        for (const bool culled : {false, true}) {
            Rasterizer rasterizer(device, scenery, tessellated, culled);
            for (const RasterForm& form : rasterizer.forms()) {
                const Canvas canvas = rasterizer.canvas(form);
                REQUIRE(rasterizer.draw(canvas, infinity));
                CAPTURE(form.name());
                CHECK(mean_error(rasterizer.film_of(canvas), traced) < 0.01);
                ++forms;
            }
        }
    }
    CHECK(forms >= least_forms);
}

}  // namespace

TEST_CASE("Impostors agree with the tracer in coverage, depth and shading, for points and curves") {
    Device device(2);
    const std::string scenes[] = {beads + lit_floor, yarn + lit_floor, beads + lit_floor + orthographic};
    for (const std::string& text : scenes) {
        CAPTURE(text);
        for (const Proxy proxy : {Proxy::sprite, Proxy::instanced, Proxy::pulled})
            check_agreement(device, subject_of(text), proxy, 0.995);
    }
}

TEST_CASE("Tessellated solids agree with the tracer, but for their facets") {
    // A facet lies up to an eighth of a pixel from the surface, which at a grazing angle is more in depth.
    Device device(2);
    for (const std::string& text : {beads + lit_floor, yarn + lit_floor, beads + "shape = 'disc'\n"}) {
        CAPTURE(text);
        check_agreement(device, subject_of(text, {640, 480}), Proxy::tessellated, 0.85);
    }
}

TEST_CASE("Every kind of object, colouring and camera is rasterized as it is traced") {
    Device device(2);
    const std::string scenes[] = {
        beads + "shape = 'disc'\n",
        // Deterministic points coincide along patch edges, where either patch's colour would be right.
        teapot + "method = 'chaos'\npoints = 600\nradius = 0.16\nshape = 'disc'\ncolor_by = 'patch'\n",
        beads + "normals = 'surface'\ncolor_by = 'height'\n",
        beads +
            "material = 'lamp'\n[materials.lamp]\ntype = 'emissive'\nstrength = 3\n[image]\nexposure = -2\n",
        teapot + "iterations = 2\nstart = 'triangle'\ncolor_by = 'map'\n",
        teapot + "iterations = 2\nstart = 'triangle'\nnormals = 'surface'\n",
        teapot + "iterations = 2\ncolor_by = 'position'\n[[object]]\ntype = 'floor'\n",
        teapot + "draw = 'cage'\nradius = 0.05\n",
        "[[object]]\ntype = 'mesh'\nfile = 'models/letter-t.obj'\n" + yarn + "color_by = 'position'\n",
        flat_yarn + "color_by = 'order'\n" + orthographic,
        flat_yarn + orthographic + "position = [5, 0, 0]\nlook_at = [0, 0, 0]\nheight = 0.5\n",
        yarn + "scale = 1e-3\ntranslate = [1000, 0, 0]\n", yarn + "[camera]\nfov = 0.05\n",
        yarn + lit_floor + "[camera]\nposition = [1.5, 0, 0]\nlook_at = [0, 2, 0]\nfov = 100\n"};
    for (const std::string& text : scenes) {
        CAPTURE(text);
        check_agreement(device, subject_of(text), Proxy::pulled, 0.99);
    }
}

TEST_CASE("Agreement notices a wrong place and a wrong light") {
    Device device(2);
    const Subject subject = subject_of(beads);
    const ProbeImage traced = probe_tracer(subject);
    const auto against = [&](const std::string& text) {
        return agreement_of(subject, traced, probe_rasterizer(device, subject_of(text), {}));
    };
    const Agreement moved = against(beads + "[camera]\nzoom = 1.1\n");
    CHECK(moved.coverage < 0.99);
    CHECK(moved.depth < 0.5);
    const Agreement brighter = against(beads + "[studio]\nstrength = 1.05\n");
    CHECK(brighter.coverage > 0.999);
    CHECK(brighter.shading < 0.01);
}

TEST_CASE("Each timed form draws the tracer's picture of points, with the floor") {
    check_forms(subject_of(beads + lit_floor), 16);
}

TEST_CASE("Each timed form draws the tracer's picture with many samples, of a floor that suns light evenly") {
    check_forms(subject_of(yarn + "[[object]]\ntype = 'floor'\ncolor = [0.6, 0.2, 0.1]\n", {100, 75}), 12, 20);
}

TEST_CASE("Culling leaves out what is hidden or out of sight, and keeps the picture") {
    // A wall of spheres, then more behind it than one batch holds.
    const std::string wall =
        "[[object]]\ntype = 'ifs'\niterations = 3\nradius = 0.19\nmaps = [[0.5, 0, 0, 0.5, -0.5, -0.5], "
        "[0.5, 0, 0, 0.5, 0.5, -0.5], [0.5, 0, 0, 0.5, -0.5, 0.5], [0.5, 0, 0, 0.5, 0.5, 0.5]]\n";
    const std::string behind = "scale = 0.3\ntranslate = [0.9, 0, -2]\n";
    const std::string points = teapot + "method = 'chaos'\npoints = 20000\nradius = 0.03\n" + behind;
    const std::string above = "position = [0, -0.1, 6]\nlook_at = [0, 0, 0]\n";
    const std::string scenes[] = {
        wall + points + "[camera]\nfov = 40\n" + above, wall + points + orthographic + "height = 4\n" + above,
        wall + teapot + "iterations = 4\nstart = 'triangle'\n" + behind + "[camera]\nfov = 40\n" + above,
        yarn + "[camera]\nposition = [1.5, 0, 0]\nlook_at = [0, 2, 0]\nfov = 60\n"};
    Device device(2);
    for (const std::string& text : scenes) {
        const Subject subject = subject_of(text, {203, 149}).with_samples(4);
        const Description scene = subject.scene_for(Technique::direct);
        Session session;
        const Scenery scenery(scene, subject.extent(), GeometryCache(true).prepare(scene, 0, session));
        for (const Proxy proxy : {Proxy::tessellated, Proxy::sprite, Proxy::instanced, Proxy::pulled}) {
            const auto draw = [&](bool culled) {
                Rasterizer rasterizer(device, scenery, proxy == Proxy::tessellated, culled);
                const Canvas canvas = rasterizer.canvas({.proxy = proxy, .culled = culled});
                REQUIRE(rasterizer.draw(canvas, infinity));
                return std::pair(rasterizer.film_of(canvas), rasterizer.records_drawn());
            };
            CAPTURE(text, proxy);
            const auto [whole, all] = draw(false);
            const auto [culled, fewer] = draw(true);
            CHECK(fewer < all * 9 / 10);
            // Where two surfaces have the very same depth, the order decides. One wrong pixel is about 1e-5.
            CHECK(mean_error(culled, whole) < 1e-6);
        }
    }
}

TEST_CASE("Each timed form draws the tracer's picture of curves, under an environment map") {
    const test::Workspace workspace;
    constexpr int width = 32, height = 16;
    write_image("sky.exr", {width, height, {"R", "G", "B"}, std::vector(3, ChannelType::single)},
                [](int first, int end, void* rows) {
                    auto* out = static_cast<float*>(rows);
                    for (int i = first * width; i < end * width; ++i) {
                        const int row = i / width;
                        *out++ = static_cast<float>(1 + std::sin(2 * pi * i / width));
                        *out++ = static_cast<float>(row) / height;
                        *out++ = 0.5F;
                    }
                });
    check_forms(subject_of(fmt::format("{}[[light]]\ntype = 'environment'\nfile = '{}'\nrotate = 40\n", yarn,
                                       test::fs::absolute("sky.exr").string())),
                12);
}

}  // namespace filigree::bench
