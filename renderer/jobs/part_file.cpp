#include "renderer/jobs/part_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <sstream>
#include "renderer/jobs/annotations_json.hpp"

namespace filigree {
namespace {

/// Holds the format's version, the shard's index and count, and "finished" or "unfinished".
constexpr const char* part_attribute = "FiligreePart";
/// In format 1, a part is as large as its picture. In format 2, it holds only its shard's tiles, packed side by
/// side as in its Film.
constexpr int part_format_version = 2;
/// Merging has no geometry to work a legend out from, so a part holds its annotations, as JSON.
constexpr const char* annotations_attribute = "FiligreeAnnotations";

}  // namespace

void write_part(const std::filesystem::path& path, const Film& film, const PartInfo& info, Cancel cancel) {
    const Rect window = film.shard().packed(film.window());
    ImageHeader header{window.width, window.height, film.layout().names,
                       std::vector(film.channels(), ChannelType::single), info.provenance.as_text()};
    header.text[part_attribute] =
        fmt::format("{} {} {} {}", info.shard.count > 1 ? part_format_version : 1, info.shard.index,
                    info.shard.count, info.finished ? "finished" : "unfinished");
    if (std::string text = annotations_text(info.annotations); !text.empty())
        header.text[annotations_attribute] = std::move(text);
    write_image(
        path, header,
        [&](int first, int end, void* rows) {
            std::memcpy(rows, film.row(window.y + first),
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
    if (version > part_format_version)
        throw InputError({path.string()},
                         "a later Filigree wrote this part, in a format that this one cannot read");
    if (state.empty() || info.shard.index < 0 || info.shard.index >= info.shard.count) {
        throw InputError({path.string()}, "this is a foreign file, not a part made by render --shard");
    }
    info.finished = state == "finished";
    info.is_packed = version > 1;
    if (!header.text.contains(annotations_attribute)) return info;
    std::optional<Annotations> annotations = read_annotations(header.text[annotations_attribute]);
    if (!annotations) throw InputError({path.string()}, "the part's legend or insets are damaged");
    info.annotations = std::move(*annotations);
    return info;
}

void read_part(const std::filesystem::path& path, const PartInfo& info, const Rect& whole, Film& film) {
    const Shard& shard = info.shard;
    const Rect& window = film.window();
    const Rect stored = info.is_packed ? shard.packed(whole) : whole;
    const auto begin = [&](const ImageHeader& header) -> RowSink {
        const std::vector<std::string>& names = film.layout().names;
        if (header.width != stored.width || header.height != stored.height ||
            !std::ranges::is_permutation(header.channels, names))
            throw InputError({path.string()}, "the part's size or channels are not those of its settings");
        // EXR keeps channels in its own order.
        std::vector<std::ptrdiff_t> targets;
        targets.reserve(names.size());
        for (const std::string& name : header.channels)
            targets.push_back(std::ranges::find(names, name) - names.begin());
        return [&, targets](int first, int end, const float* rows) {
            for (int y = whole.y + first; y < whole.y + end; ++y, rows += stored.width * targets.size()) {
                for (int left = window.x; left < window.x + window.width; left += tile_side) {
                    if (!shard.owns_pixel(left, y)) continue;
                    const float* from =
                        rows + ((info.is_packed ? shard.packed(left) : left) - stored.x) * targets.size();
                    float* to = film.pixel(left, y);
                    for (int x = left; x < std::min(left + tile_side, window.x + window.width);
                         ++x, to += targets.size()) {
                        for (const std::ptrdiff_t target : targets) to[target] = *from++;
                    }
                }
            }
        };
    };
    read_image(path, begin, {window.y - whole.y, window.y - whole.y + window.height});
}

}  // namespace filigree
