#include "bench/raster/measure/gallery.hpp"

#include <fmt/format.h>

#include <bit>

#include "bench/raster/gl/quiet_session.hpp"
#include "bench/raster/measure/probe.hpp"
#include "renderer/api/render.hpp"
#include "renderer/figure/figure.hpp"
#include "renderer/record/record.hpp"

namespace filigree::bench {
namespace {

Picture write_one(const std::filesystem::path& folder, const std::string& name, Technique technique,
                  const Subject& subject, const Film& film) {
    const Description scene = subject.scene_for(technique);
    Picture picture{technique, subject.depth(), scene.image.samples, fmt::format("pictures/{}.png", name)};
    write_figure(folder / picture.file, figure_of(all_of(film), scene.image, {}, ImageFormat::png),
                 {scene.name, scene_record(scene)});
    return picture;
}

std::pair<Film, double> path_traced(const Subject& subject) {
    const Description scene = subject.scene_for(Technique::path);
    Session session = quiet_session();
    SceneBuilder scene_builder(session);
    auto picture = Render(scene, scene_builder.build(scene, subject.extent(), {}, film_bytes(scene.image)))
                       .finish(session);
    return {std::move(picture.film), session.stats.seconds.at("trace")};
}

}  // namespace

FilmSink Gallery::sink(int depth) {
    return [this, depth](Technique technique, const Film& film, const std::optional<RasterForm>& form) {
        const auto distance = [&](int other) { return std::abs(other - subject_.depth()); };
        const auto known = kept_.find(technique);
        if (known == kept_.end() || distance(depth) < distance(known->second.depth))
            kept_.insert_or_assign(technique, Kept{depth, film, form});
    };
}

std::vector<Picture> Gallery::write(Device& device, const std::filesystem::path& folder, int samples,
                                    double budget) const {
    std::vector<Picture> pictures;
    for (const auto& [technique, kept] : kept_) {
        const Subject subject = subject_.at_depth(kept.depth);
        const std::string key = info(technique).key;
        Picture& picture = pictures.emplace_back(write_one(folder, key, technique, subject, kept.film));
        if (kept.form) {
            const ProbeImage traced = probe_tracer(subject);
            const ProbeImage drawn = probe_rasterizer(device, subject, *kept.form);
            picture.agreement = agreement_of(subject, traced, drawn);
            picture.difference_file = fmt::format("pictures/{}-difference.png", key);
            write_difference(folder / picture.difference_file, subject.scene().image.size, traced, drawn);
        } else if (technique == Technique::path) {
            const double affordable = 2 * budget / path_traced(subject.with_samples(1)).second;
            const int count = affordable >= samples
                                  ? samples
                                  : static_cast<int>(std::bit_floor(static_cast<unsigned>(affordable)));
            if (count <= picture.samples) continue;
            const Subject finer = subject.with_samples(count);
            pictures.push_back(
                write_one(folder, key + "-finished", technique, finer, path_traced(finer).first));
        }
    }
    return pictures;
}

}  // namespace filigree::bench
