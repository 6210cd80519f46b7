#include "renderer/film/part_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <sstream>

namespace filigree {
namespace {

/// Holds the format's version, the shard's index and count, and "finished" or "unfinished".
constexpr const char* part_attribute = "FiligreePart";
constexpr int format_version = 1;

}  // namespace

void write_part(const std::filesystem::path& path, const Film& film, const PartInfo& info, Cancel cancel) {
    const Rect& window = film.window();
    ImageHeader header{window.width, window.height, film.layout().names,
                       std::vector(film.channels(), ChannelType::single), info.provenance.as_text()};
    header.text[part_attribute] = fmt::format("{} {} {} {}", format_version, info.shard.index, info.shard.count,
                                              info.finished ? "finished" : "unfinished");
    write_image(
        path, header,
        [&](int first, int end, void* rows) {
            std::memcpy(rows, film.pixel(window.x, window.y + first),
                        sizeof(float) * film.channels() * window.width * (end - first));
        },
        cancel);
}

PartInfo read_part_info(const std::filesystem::path& path) {
    ImageHeader header = read_image_header(path);
    PartInfo info{Provenance::of(header), {}};
    int version = 0;
    std::string state;
    std::istringstream(header.text[part_attribute]) >> version >> info.shard.index >> info.shard.count >> state;
    if (version > format_version)
        throw InputError({path.string()},
                         "a later Filigree wrote this part, in a format that this one cannot read");
    if (state.empty() || info.shard.index < 0 || info.shard.index >= info.shard.count) {
        throw InputError({path.string()}, "this is a foreign file, not a part made by render --shard");
    }
    info.finished = state == "finished";
    return info;
}

void read_part(const std::filesystem::path& path, const Shard& shard, Film& film) {
    const Rect& window = film.window();
    read_image(path, [&](const ImageHeader& header) {
        const std::vector<std::string>& names = film.layout().names;
        if (header.width != window.width || header.height != window.height ||
            !std::ranges::is_permutation(header.channels, names)) {
            throw InputError({path.string()}, "the part's size or channels are not those of its settings");
        }
        // EXR keeps channels in its own order.
        std::vector<std::ptrdiff_t> targets;
        targets.reserve(names.size());
        for (const std::string& name : header.channels)
            targets.push_back(std::ranges::find(names, name) - names.begin());
        return [&, targets](int first, int end, const float* rows) {
            for (int y = window.y + first; y < window.y + end; ++y) {
                for (int x = window.x; x < window.x + window.width; ++x, rows += targets.size()) {
                    if (!shard.owns_pixel(x, y)) continue;
                    for (std::size_t c = 0; c < targets.size(); ++c) film.pixel(x, y)[targets[c]] = rows[c];
                }
            }
        };
    });
}

}  // namespace filigree
