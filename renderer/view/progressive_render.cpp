#include "renderer/view/progressive_render.hpp"

namespace filigree {

namespace {

constexpr int coarse_samples = 2, fine_samples = 4;
/// The target time for a first draft. With the rest of the round trip to the browser, it gives some fifteen
/// pictures a second while the user drags.
constexpr double seconds_for_draft = 0.04;

std::string png_of(const Picture& picture) {
    Annotations annotations = picture.annotations;
    // A legend or a title would give the picture a different aspect ratio from its drafts.
    annotations.legends.clear();
    annotations.title.clear();
    annotations.title_lines = 0;
    ImageSettings image = picture.settings;
    if (image.width)
        annotations.text.size =
            annotations.text.size.value_or(usual_text_size(image) / image.pixels_per_point());
    image.width.reset();
    return png_bytes(figure_of(all_of(picture.film), image, annotations, ImageFormat::png), picture.provenance);
}

}  // namespace

ProgressiveRender::ProgressiveRender(Description scene, SceneBuilder& scene_builder, const SceneExtent& extent,
                                     Session& session, double& draft_factor)
    : scene_(std::move(scene)),
      scene_builder_(scene_builder),
      extent_(extent),
      session_(session),
      draft_factor_(draft_factor),
      built_(scene_builder.build(scene_, extent, {.draft = true}, film_bytes(scene_.image))),
      factor_(draft_factor) {}

EncodedPngs ProgressiveRender::next() {
    const bool has_fine_draft = scene_.image.samples > fine_samples;
    return factor_ < 1 || (has_fine_draft && samples_ == 0) ? next_draft() : next_round();
}

EncodedPngs ProgressiveRender::next_draft() {
    if (factor_ >= 1 && !is_exact_) {
        built_ = scene_builder_.build(scene_, extent_, {}, film_bytes(scene_.image));
        is_exact_ = true;
    }
    const Clock::time_point start = Clock::now();
    Picture picture = draft_picture(built_, std::min(factor_, 1.0), factor_ < 1 ? coarse_samples : fine_samples,
                                    session_.cancel);
    if (drafts_++ == 0) {
        constexpr double fewest_rows = 36;
        const double least = std::min(fewest_rows / scene_.image.window().height, largest_draft_factor);
        draft_factor_ = std::clamp(factor_ * std::sqrt(seconds_for_draft / seconds_since(start)), least,
                                   largest_draft_factor);
    }
    built_.annotate([](const std::string&) {});
    const double scale = 1.0 * picture.settings.size[1] / built_.image.size[1];
    const Overlay& overlay = built_.annotations.overlay;
    picture.annotations.overlay = {transformed(overlay.marks, scale, Vec2::Zero()),
                                   transformed(overlay.panes, scale, Vec2::Zero())};
    if (factor_ >= 1) samples_ = fine_samples;
    factor_ = factor_ > 0.2 ? 1 : 3 * factor_;
    return {std::make_shared<const std::string>(png_of(picture)), nullptr};
}

EncodedPngs ProgressiveRender::pngs_of(const Picture& picture) const {
    const auto shown = std::make_shared<const std::string>(png_of(picture));
    if (!scene_.legend && picture.annotations.title_lines == 0) return {shown, shown};
    const Figure figure =
        figure_of(all_of(picture.film), picture.settings, picture.annotations, ImageFormat::png);
    return {shown, std::make_shared<const std::string>(png_bytes(figure, picture.provenance))};
}

EncodedPngs ProgressiveRender::next_round() {
    if (!render_)
        render_ = std::make_unique<Render>(scene_,
                                           scene_builder_.build(scene_, extent_, {}, film_bytes(scene_.image)));
    render_->annotate(session_.warn);
    if (!render_->advance(session_)) throw Interrupted();
    const Film& film = render_->film();
    const Rect& window = film.window();
    for (int y = window.y; y < window.y + window.height; ++y) {
        for (int x = window.x; x < window.x + window.width; ++x)
            samples_ = std::max(samples_, static_cast<int>(film.pixel(x, y)[FilmLayout::samples]));
    }
    if (!render_->finished()) return pngs_of(render_->picture());
    // Interrupting the denoiser spoils the film, so `render_` is given up whether or not finish() succeeds.
    const std::unique_ptr<Render> whole = std::move(render_);
    const Picture picture = std::move(*whole).finish(session_);
    finished_ = true;
    return pngs_of(picture);
}

}  // namespace filigree
