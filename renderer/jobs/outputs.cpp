#include "renderer/jobs/outputs.hpp"

#include <fmt/format.h>

#include "primitives/formats/output_file.hpp"

namespace filigree {

void check_apart(const Paths& outputs, const Paths& inputs) {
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
        // What lies in a folder sorts directly after it.
        const auto next = destinations.upper_bound(destination);
        if (next == destinations.end() || !next->first.string().starts_with((destination / "").string()))
            continue;
        throw InputError(fmt::format("cannot write {}: another output, {}, has the name of its folder",
                                     next->second->string(), output->string()));
    }
}

void check_outputs(const Paths& outputs, const Paths& inputs) {
    check_apart(outputs, inputs);
    for (const std::filesystem::path& output : outputs) {
        check_writable(output);
        if (!is_stream(output)) remove_abandoned_files(destination_of(output).parent_path());
    }
}

void check_pictures(const Paths& outputs, const Paths& inputs) {
    for (const std::filesystem::path& output : outputs) format_of(output);
    check_outputs(outputs, inputs);
}

void warn_of_idle_formats(const Description& scene, const Paths& outputs, bool toned, const Warn& warn) {
    const Origin& origin = scene.image.origin;
    const auto warn_if = [&](bool wanted, const char* key, ImageFormat format) {
        if (!wanted || !origin.is_meant(key) || std::ranges::count(outputs, format, format_of) > 0) return;
        warn(origin.idle(key, fmt::format("it is for {} files, and no output is one",
                                          format == ImageFormat::png ? "PNG" : "EXR")));
    };
    const Layers& layers = scene.image.layers;
    warn_if(layers.albedo || layers.normal || layers.depth || layers.id, "layers", ImageFormat::exr);
    warn_if(scene.image.tone != Tone::none && !toned, "tone", ImageFormat::png);
    warn_if(true, "exr_type", ImageFormat::exr);
    warn_if(true, "png_bits", ImageFormat::png);
}

void check_version(const std::filesystem::path& file, const Provenance& provenance, const Session& session) {
    if (provenance.software == Provenance().software) return;
    session.warn(fmt::format(
        "{} was made by {}. It is used, but the result may differ from one that this version makes alone",
        file.string(), provenance.software.substr(0, 40)));
}

}  // namespace filigree
