#include "bench/raster/measure/probe.hpp"

#include "bench/raster/gl/quiet_session.hpp"
#include "bench/raster/gl/rasterizer.hpp"
#include "primitives/base/parallel.hpp"
#include "renderer/build/scene_builder.hpp"
#include "renderer/film/render_loop.hpp"
#include "renderer/image/image_file.hpp"
#include "renderer/shade/integrator.hpp"

namespace filigree::bench {
namespace {

/// To sample a pixel's centre, the camera's resolution is multiplied by this odd number, and only the middle
/// subpixel is traced.
constexpr int magnification = 8191;
/// A difference of a quarter of the range shows as black.
constexpr float difference_gain = 4;

}  // namespace

ProbeImage probe_tracer(const Subject& subject) {
    Description scene = subject.with_samples(1).scene_for(Technique::direct);
    scene.image.layers.depth = scene.image.layers.id = true;
    Session session = quiet_session();
    SceneBuilder scene_builder(session);
    RenderScene built = scene_builder.build(scene, subject.extent(), {}, film_bytes(scene.image));
    Film film(scene.image);
    if (!RenderLoop(built, film, {}).run(session, session.progress)) throw Interrupted();

    View fine = built.camera.view();
    for (int& side : fine.size) side *= magnification;
    built.camera = Camera(fine, Filter::box, false);
    const int width = scene.image.size[0];
    const auto gain = static_cast<float>(std::exp2(scene.image.exposure));
    ProbeImage probe(scene.image.window().area());
    parallel_each(scene.image.size[1], [&](std::size_t row) {
        const int y = static_cast<int>(row);
        BatchIntegrator integrator(built);
        for (int x = 0; x < width; ++x) {
            const Round round{x * magnification + magnification / 2, y * magnification + magnification / 2, 0,
                              1};
            const Samples& samples = integrator.trace({&round, 1}, TraceUntil::end);
            const float* pixel = film.pixel(x, y);
            probe[row * width + x] = {gain * (samples.covered[0] != 0 ? samples.light[0] : samples.backdrop[0]),
                                      pixel[film.layout().depth], static_cast<int>(pixel[film.layout().id])};
        }
    });
    return probe;
}

ProbeImage probe_rasterizer(Device& device, const Subject& subject, RasterForm form) {
    const Description scene = subject.scene_for(Technique::direct);
    Session session = quiet_session();
    const Scenery scenery(scene, subject.extent(), GeometryCache(true).prepare(scene, 0, session));
    Rasterizer rasterizer(device, scenery, form.proxy == Proxy::tessellated, form.culled);
    form.sampling = Sampling::probed;
    const Canvas canvas = rasterizer.canvas(form);
    rasterizer.draw(canvas, infinity);
    const std::vector<Float4> colors = canvas.colors();
    const std::vector<Float4> hits = canvas.hits();
    ProbeImage probe(colors.size());
    for (std::size_t i = 0; i < probe.size(); ++i)
        probe[i] = {Color(colors[i].data()), hits[i][0] / scenery.unit, static_cast<int>(hits[i][1])};
    return probe;
}

Agreement agreement_of(const Subject& subject, const ProbeImage& traced, const ProbeImage& drawn) {
    const Description scene = subject.scene_for(Technique::direct);
    const View view = frame_view(scene.camera, subject.extent(), scene.image.size, false);
    double same = 0, shared = 0, depths = 0, colors = 0;
    for (std::size_t i = 0; i < traced.size(); ++i) {
        const PixelProbe& a = traced[i];
        const PixelProbe& b = drawn[i];
        if (a.object != b.object) continue;
        ++same;
        if (a.object == 0 || scene.objects[a.object - 1].type() == "floor") continue;
        ++shared;
        depths += std::abs(a.depth - b.depth) <= depth_tolerance * view.pixel_size(a.depth) ? 1 : 0;
        colors += (a.color - b.color).abs().maxCoeff() <= shading_tolerance * a.color.maxCoeff() ? 1 : 0;
    }
    return {same / static_cast<double>(traced.size()), static_cast<std::size_t>(shared),
            shared > 0 ? depths / shared : 1, shared > 0 ? colors / shared : 1};
}

void write_difference(const std::filesystem::path& path, const std::array<int, 2>& size,
                      const ProbeImage& traced, const ProbeImage& drawn) {
    const auto shown = [](const Color& color) { return Color(color.min(1.0F).unaryExpr(&srgb_encode)); };
    const ImageHeader header{size[0], size[1], {"R", "G", "B"}, std::vector(3, ChannelType::byte)};
    const std::size_t width = size[0];
    write_image(path, header, [&](int first, int end, void* rows) {
        auto* out = static_cast<std::uint8_t*>(rows);
        for (std::size_t i = first * width; i < end * width; ++i) {
            const float gap = (shown(traced[i].color) - shown(drawn[i].color)).abs().maxCoeff();
            const Color color = traced[i].object != drawn[i].object
                                    ? Color(0.85F, 0.1F, 0.1F)
                                    : Color::Constant(1 - std::min(difference_gain * gap, 1.0F));
            for (const float channel : color) *out++ = static_cast<std::uint8_t>(std::lround(255 * channel));
        }
    });
}

}  // namespace filigree::bench
