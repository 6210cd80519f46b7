#include "renderer/jobs/merge.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <utility>

#include "renderer/figure/figure.hpp"
#include "renderer/film/blank_checks.hpp"
#include "renderer/film/denoise.hpp"
#include "renderer/jobs/part_file.hpp"
#include "renderer/platform/resources.hpp"
#include "renderer/record/record.hpp"

namespace filigree {

namespace {

namespace fs = std::filesystem;

/// Checks that the parts are exactly the shards of one picture, and returns the PartInfo of one whose settings
/// are those of the majority.
PartInfo check_parts(const Paths& parts, const std::vector<PartInfo>& infos) {
    // The settings that most parts share are the reference, so that an error names the odd part out.
    const auto alike = [](const PartInfo& a, const PartInfo& b) {
        return a.shard.count == b.shard.count && a.provenance.settings == b.provenance.settings;
    };
    PartInfo usual = std::ranges::max(infos, {}, [&](const PartInfo& a) {
        return std::ranges::count_if(infos, [&](const PartInfo& b) { return alike(a, b); });
    });

    std::vector<std::string> faults;
    std::map<int, fs::path> seen;
    for (std::size_t i = 0; i < parts.size(); ++i) {
        const Shard& shard = infos[i].shard;
        const std::string difference = film_difference(usual.provenance.settings, infos[i].provenance.settings);
        const std::string name = parts[i].string();
        if (shard.count != usual.shard.count) {
            faults.push_back(fmt::format("{} is foreign: it is one of {} shards, and the others are of {}",
                                         name, shard.count, usual.shard.count));
        } else if (!difference.empty()) {
            faults.push_back(fmt::format("{} is foreign: from the other parts to it, {}", name, difference));
        } else if (!infos[i].finished) {
            faults.push_back(fmt::format("{} is a checkpoint, not a finished part", name));
        } else if (!seen.emplace(shard.index, parts[i]).second) {
            faults.push_back(fmt::format("shard {}/{} is repeated: {} and {}", shard.index, shard.count,
                                         seen[shard.index].string(), name));
        }
    }
    for (int index = 0; index < usual.shard.count && faults.size() < 100; ++index) {
        if (!seen.contains(index))
            faults.push_back(fmt::format("shard {}/{} is missing", index, usual.shard.count));
    }
    if (!faults.empty())
        throw InputError(fmt::format("the parts do not make one picture:\n  {}", fmt::join(faults, "\n  ")));
    return usual;
}

/// Returns the height of a band, in rows. Bands are larger than they need be, because each part is reopened for
/// every band and the margins that the denoiser reads are processed twice.
int band_rows(const ImageSettings& image) {
    constexpr double pixels = 2e6;
    return rows_at_once * std::max(static_cast<int>(pixels / rows_at_once / image.window().width), 2);
}

/// Returns the settings cropped to the band that starts at `first_row` of the output. A crop has the same
/// pixels as that region of the whole picture, with or without denoising.
ImageSettings band_of(ImageSettings image, int first_row) {
    const Rect window = image.window();
    image.crop = {window.x, window.y + first_row, window.width,
                  std::min(band_rows(image), window.height - first_row)};
    return image;
}

}  // namespace

double merge_bytes(const ImageSettings& image) {
    return 2 * film_bytes(band_of(image, 0));
}

void merge_parts(const Paths& parts, const Paths& outputs, Session& session) {
    std::vector<PartInfo> infos;
    infos.reserve(parts.size());
    for (const fs::path& part : parts) infos.push_back(read_part_info(part));
    const PartInfo most = check_parts(parts, infos);
    const Provenance& usual = most.provenance;
    check_pictures(outputs, parts);
    const ImageSettings image = image_settings_of_record(parts[0].string(), usual.settings);
    check_sizes(outputs, image.window());
    check_memory(merge_bytes(image), {parts[0].string()}, "a band of the picture",
                 "merge it on a machine with more");
    for (std::size_t i = 0; i < parts.size(); ++i) {
        check_version(parts[i], infos[i].provenance, session);
        if (const std::string difference = record_difference(usual.settings, infos[i].provenance.settings);
            !difference.empty()) {
            session.warn(fmt::format("{} is used, but developed as most of the parts are: from those to it, {}",
                                     parts[i].string(), difference));
        }
    }
    std::optional<Film> film;
    int held = -1;
    FilmCheck check;
    const FilmBands bands = [&](int row) -> const Film& {
        const int first = row - row % band_rows(image);
        if (std::exchange(held, first) == first) return *film;
        const ImageSettings band = band_of(image, first);
        film.emplace(band);
        for (std::size_t i = 0; i < parts.size(); ++i) {
            session.cancel.throw_if_requested();
            read_part(parts[i], infos[i], film_window(image), *film);
        }
        if (image.denoise) denoise(*film, session.cancel);
        check.add(*film, band);
        return *film;
    };
    for (const fs::path& output : outputs) {
        write_figure(output, figure_of(bands, image, most.annotations, format_of(output)),
                     {usual.scene, usual.settings}, session.cancel);
        session.note(fmt::format("wrote {}", output.string()));
    }
    check.report(session.warn);
}

}  // namespace filigree
