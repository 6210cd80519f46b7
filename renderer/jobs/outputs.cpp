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

void check_version(const std::filesystem::path& file, const Provenance& provenance, const Session& session) {
    if (provenance.software == Provenance().software) return;
    session.warn(fmt::format(
        "{} was made by {}. It is used, but the result may differ from one that this version makes alone",
        file.string(), provenance.software.substr(0, 40)));
}

}  // namespace filigree
