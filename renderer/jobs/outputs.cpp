#include "renderer/jobs/outputs.hpp"

#include <fmt/format.h>

#include "primitives/io/write/output_file.hpp"

namespace filigree {

void check_no_overwrite(const Paths& outputs, const Paths& inputs) {
    namespace fs = std::filesystem;
    std::map<fs::path, const fs::path*> destinations;
    std::error_code ignored;
    for (const fs::path& output : outputs) {
        const fs::path destination = destination_of(output);
        const fs::file_status status = fs::status(destination, ignored);
        // Any number of outputs may go down a pipe, or to /dev/null.
        if (fs::is_other(status) || fs::is_other(output, ignored)) continue;
        const auto is_output = [&](const fs::path& input) { return equivalent(input, destination, ignored); };
        if (fs::exists(status) && std::ranges::any_of(inputs, is_output))
            throw InputError(
                fmt::format("{} is an input, and would be lost; name another output", output.string()));
        if (const auto [other, is_new] = destinations.emplace(destination, &output); !is_new) {
            throw InputError(
                fmt::format("{} and {} are the same file, and one output would replace the other; "
                            "name another output",
                            other->second->string(), output.string()));
        }
    }
    for (const auto& [destination, output] : destinations) {
        // Refuses an output that is also another output's folder. A folder's contents sort directly after it.
        const auto next = destinations.upper_bound(destination);
        if (next == destinations.end() || !next->first.string().starts_with((destination / "").string()))
            continue;
        throw InputError(fmt::format("cannot write {}: another output, {}, has the name of its folder",
                                     next->second->string(), output->string()));
    }
}

void check_outputs(const Paths& outputs, const Paths& inputs) {
    check_no_overwrite(outputs, inputs);
    for (const std::filesystem::path& output : outputs) {
        check_writable(output);
        if (!is_stream(output)) remove_abandoned_files(destination_of(output).parent_path());
    }
}

void check_pictures(const Paths& outputs, const Paths& inputs) {
    for (const std::filesystem::path& output : outputs) format_of(output);
    check_outputs(outputs, inputs);
}

void check_sizes(const Paths& outputs, const Rect& size) {
    for (const std::filesystem::path& output : outputs) check_image_size(output, size.width, size.height);
}

void check_sizes(const Paths& outputs, const Picture& picture) {
    for (const std::filesystem::path& output : outputs) {
        const Figure figure =
            figure_of(all_of(picture.film), picture.settings, picture.annotations, format_of(output));
        check_image_size(output, figure.width, figure.height);
    }
}

void warn_of_idle_formats(const Description& scene, const Paths& outputs, bool toned, const Warn& warn) {
    const Origin& origin = scene.image.origin;
    const auto count = [&](ImageFormat format) { return std::ranges::count(outputs, format, format_of); };
    const bool has_linear = count(ImageFormat::exr) > 0,
               has_shown = count(ImageFormat::exr) < std::ssize(outputs);
    const auto warn_if = [&](bool idle, const char* key, const char* formats) {
        if (idle && origin.is_user_set(key))
            warn(origin.idle(key, fmt::format("it is for {} files, and no output is one", formats)));
    };
    const Layers& layers = scene.image.layers;
    warn_if(!has_linear && (layers.albedo || layers.normal || layers.depth || layers.id || layers.density),
            "layers", "EXR");
    warn_if(!has_shown && scene.image.tone != Tone::none && !toned, "tone", "PNG");
    warn_if(!has_linear, "exr_type", "EXR");
    warn_if(count(ImageFormat::png) + count(ImageFormat::tiff) + count(ImageFormat::svg) == 0, "png_bits",
            "PNG");
    if (scene.legend && !has_shown)
        warn(scene.legend->origin.table.warning("the legend is left out, because an EXR file has none"));
    if (!has_shown && (scene.axes || scene.scale_bar || !scene.labels.empty() || !scene.title.empty()))
        warn("the axes, labels, scale bar and title are left out, because an EXR file has none");
    if (scene.image.transparent && count(ImageFormat::jpeg) > 0)
        warn("a JPEG file cannot be transparent, so its picture is laid over white");
}

void check_version(const std::filesystem::path& file, const Provenance& provenance, const Session& session) {
    if (provenance.software == Provenance().software) return;
    session.warn(fmt::format(
        "{} was made by {}. It is used, but the result may differ from one that this version makes alone",
        file.string(), provenance.software.substr(0, 40)));
}

}  // namespace filigree
