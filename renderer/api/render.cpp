#include "renderer/api/render.hpp"

#include "renderer/scene/record.hpp"

namespace filigree {
namespace {

Shot shot_of(const Description& scene, Session& session, const Shard& shard) {
    Stage stage(session);
    const double bytes = film_bytes(scene.image, shard);
    return stage.shoot(scene, stage.measure(scene, bytes), {}, bytes);
}

}  // namespace

Render::Render(const Description& scene, Session& session, const Shard& shard)
    : Render(scene, shot_of(scene, session, shard), shard) {}

Render::Render(const Description& scene, Shot shot, const Shard& shard)
    : shot_(std::move(shot)),
      picture_{Film(scene.image, shard),
               scene.image,
               {scene.name, scene_record(scene, shot_.corrections)},
               shot_.annotations},
      exposure_(shot_, picture_.film, shard) {}

Picture Render::finish(Session& session) && {
    return std::move(*this).finish(session, session.progress);
}

Picture Render::finish(Session& session, const Progress& progress) && {
    if (!exposure_.run(session, progress)) throw Interrupted();
    picture_.finish(session, shot_.may_be_blank);
    return std::move(picture_);
}

Picture draft_picture(Shot& shot, double factor, int samples, Cancel cancel) {
    ImageSettings rough = shot.image;
    rough.rescale(factor);
    rough.samples = std::min(rough.samples, samples);
    rough.noise.reset();
    rough.denoise = false;
    rough.layers = {};
    Picture picture{Film(rough), rough, {}};
    std::vector<Shot> no_insets;
    const auto exchange = [&] {
        std::swap(shot.insets, no_insets);
        std::swap(shot.image, rough);
        shot.camera.resize(shot.image.size);
    };
    Session quiet;
    quiet.cancel = cancel;
    exchange();
    const bool finished = Exposure(shot, picture.film, {}).run(quiet, quiet.progress);
    exchange();
    if (!finished) throw Interrupted();
    return picture;
}

}  // namespace filigree
