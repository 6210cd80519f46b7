#include "renderer/api/render.hpp"

#include "renderer/film/densities.hpp"
#include "renderer/record/record.hpp"

namespace filigree {
namespace {

BuiltScene build_still(const Description& scene, Session& session, const Shard& shard) {
    SceneBuilder scene_builder(session);
    const double bytes = film_bytes(scene.image, shard);
    return scene_builder.build(scene, scene_builder.measure(scene, bytes), {}, bytes);
}

Picture blank_picture(Description scene, const BuiltScene& built, const Shard& shard) {
    if (scene.image.width) scene.image.size = built.image.size;
    return {Film(scene.image, shard),
            scene.image,
            {scene.name, scene_record(scene, built.corrections)},
            built.annotations};
}

}  // namespace

Render::Render(const Description& scene, Session& session, const Shard& shard)
    : Render(scene, build_still(scene, session, shard), shard) {}

Render::Render(const Description& scene, BuiltScene built, const Shard& shard)
    : built_(std::move(built)),
      picture_(blank_picture(scene, built_, shard)),
      loop_(built_, picture_.film, shard) {
    paint_densities(built_, picture_.film);
}

void Render::annotate(const Warn& warn) {
    built_.annotate(warn);
    picture_.annotations = built_.annotations;
}

Picture Render::finish(Session& session) && {
    return std::move(*this).finish(session, session.progress);
}

void Render::complete(Session& session, const Progress& progress) {
    if (!loop_.run(session, progress)) throw Interrupted();
    annotate(session.warn);
    picture_.finish(session, built_.may_be_blank);
}

Picture Render::finish(Session& session, const Progress& progress) && {
    complete(session, progress);
    return std::move(picture_);
}

Picture draft_picture(RenderScene& built, double factor, int samples, Cancel cancel) {
    ImageSettings rough = built.image;
    rough.rescale(factor);
    rough.samples = std::min(rough.samples, samples);
    rough.noise.reset();
    rough.denoise = false;
    rough.layers = {};
    Picture picture{Film(rough), rough, {}};
    std::vector<RenderScene> no_insets;
    const auto exchange = [&] {
        std::swap(built.insets, no_insets);
        std::swap(built.image, rough);
        built.camera.resize(built.image.size);
    };
    Session quiet;
    quiet.cancel = cancel;
    // The densities keep the counts of the full size, if they have them.
    const bool is_counted = factor == 1 && !built.densities.empty() && built.densities[0].counts;
    const std::vector<Density> kept = built.densities;
    exchange();
    if (!is_counted) count_densities(built, Session(), true);
    paint_densities(built, picture.film);
    built.densities = kept;
    const bool finished = RenderLoop(built, picture.film, {}).run(quiet, quiet.progress);
    exchange();
    if (!finished) throw Interrupted();
    return picture;
}

}  // namespace filigree
