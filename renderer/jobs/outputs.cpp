#include "renderer/jobs/outputs.hpp"

#include <fmt/format.h>

#include "primitives/formats/output_file.hpp"

namespace filigree {

Paths inputs_of(const Description& scene) {
    Paths inputs{scene.path};
    for (const ObjectSettings& object : scene.objects) inputs.push_back(object.file.path);
    for (const LightSettings& light : scene.lights) inputs.push_back(light.file.path);
    return inputs;
}

void check_outputs(const Paths& outputs, const Paths& inputs) {
    for (const std::filesystem::path& output : outputs) {
        std::error_code ignored;
        if (std::ranges::any_of(inputs, [&](const auto& input) { return equivalent(input, output, ignored); }))
            throw InputError(
                fmt::format("{} is an input, and would be lost; name another output", output.string()));
    }
    for (const std::filesystem::path& output : outputs) {
        check_writable(output);
        remove_abandoned_files(output.parent_path());
    }
}

void check_pictures(const Paths& outputs, const Paths& inputs) {
    for (const std::filesystem::path& output : outputs) format_of(output);
    check_outputs(outputs, inputs);
}

void check_version(const std::filesystem::path& file, const Provenance& provenance, const Session& session) {
    if (provenance.software == Provenance().software) return;
    session.warn(fmt::format(
        "{} was made by {}. It is used, but the result may differ from one that this version makes alone",
        file.string(), provenance.software.substr(0, 40)));
}

}  // namespace filigree
