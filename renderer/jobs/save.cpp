#include "renderer/jobs/save.hpp"

#include "primitives/formats/output_file.hpp"
#include "renderer/jobs/outputs.hpp"
#include "renderer/scene/scene_text.hpp"

namespace filigree {

namespace {

namespace fs = std::filesystem;

bool is_held_by(const fs::path& path, const InputFile& file) {
    try {
        return !path.empty() && read_bytes(path, file.bytes.size()) == file.bytes;
    } catch (const InputError&) {
        return false;
    }
}

/// Relative within the scene's folder, so that that may be moved; and otherwise absolute.
fs::path seen_from(const fs::path& folder, const fs::path& file) {
    const fs::path whole = fs::canonical(file.parent_path()) / file.filename();
    const fs::path relative = whole.lexically_relative(fs::weakly_canonical(folder));
    return relative.empty() || *relative.begin() == ".." ? whole : relative;
}

}  // namespace

void save_scene(const Scene& scene, const fs::path& path, Session& session) {
    if (extension_of(path) != ".toml")
        throw InputError(fmt::format("cannot write {}: a scene's name must end in .toml", path.string()));
    const Description described = scene.describe();
    for (const std::string& warning : described.warnings) session.warn(warning);
    OutputFile output(path, session.cancel);
    const fs::path folder = fs::absolute(path).parent_path();
    std::map<const InputFile*, std::string> names;
    output.write(scene_file_text(described, [&](const InputFile& file) {
        std::string& name = names[&file];
        if (!name.empty()) return name;
        if (is_held_by(file.origin, file)) name = seen_from(folder, file.origin).string();
        // TOML holds nothing but UTF-8.
        if (!name.empty() && image_text(name) == name) return name;
        name = fmt::format("{}-{:012x}{}", image_text(path.stem().string()), file.digest >> 16U,
                           image_text(file.extension()));
        if (!is_held_by(folder / name, file)) write_file(folder / name, file.bytes, session.cancel);
        return name;
    }));
    output.commit();
}

}  // namespace filigree
