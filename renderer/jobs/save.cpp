#include "renderer/jobs/save.hpp"

#include "primitives/base/random.hpp"
#include "primitives/io/read/memory_data.hpp"
#include "primitives/io/write/output_file.hpp"
#include "renderer/jobs/outputs.hpp"
#include "renderer/record/scene_text.hpp"

namespace filigree {

namespace {

namespace fs = std::filesystem;

bool is_held_by(const fs::path& path, const InputFile& file) {
    try {
        return !path.empty() && read_input(path)->bytes == file.bytes;
    } catch (const InputError&) {
        return false;
    }
}

/// Returns the path by which a scene in `folder` refers to `file`: relative if the file is inside the folder,
/// so that the folder can be moved, and otherwise absolute.
fs::path seen_from(const fs::path& folder, const fs::path& file) {
    const fs::path whole = fs::weakly_canonical(file.parent_path()) / file.filename();
    const fs::path relative = whole.lexically_relative(fs::weakly_canonical(folder));
    return relative.empty() || *relative.begin() == ".." ? whole : relative;
}

/// Writes content that is in no file into the folder, under the scene's name and a digest. Returns that name.
std::string save_beside(const fs::path& scene, const InputFile& file, Cancel cancel) {
    const auto write_to = [&](const ByteWriter& write) {
        file.in_memory ? file.in_memory->write_ply(write) : write(file.bytes);
    };
    std::uint64_t content = digest("");
    write_to([&](std::string_view bytes) { content = digest(bytes, content); });
    std::string name = fmt::format("{}-{:012x}{}", image_text(scene.stem().string()), content >> 16U,
                                   file.in_memory ? ".ply" : image_text(file.extension()));
    const fs::path target = fs::absolute(scene).parent_path() / name;
    try {
        if (digest(read_bytes(target, max_data_bytes)) == content) return name;
    } catch (const InputError&) {
        // It is not there yet.
    }
    OutputFile output(target, cancel);
    write_to([&](std::string_view bytes) { output.write(bytes); });
    output.commit();
    return name;
}

/// Makes the saved scene give the `mtl` key explicitly if the OBJ or MTL file is no longer as and where it was
/// read, because the OBJ file's own reference to its MTL file would then fail.
void name_moved_materials(Object& object) {
    const Value mtl = object.get("mtl"), obj = object.get("file");
    if (mtl.is_nothing()) return;
    const auto stays = [](const Value& value) {
        const InputFile& file = **value.as<FileReference>();
        return is_held_by(file.origin, file);
    };
    if (!stays(mtl) || !stays(obj)) object.origin.keys.emplace("mtl", object.origin.table);
}

}  // namespace

void save_scene(const Scene& scene, const fs::path& path, Session& session) {
    if (extension_of(path) != ".toml")
        throw InputError(fmt::format("cannot write {}: a scene's name must end in .toml", path.string()));
    Description described = scene.describe();
    std::ranges::for_each(described.objects, name_moved_materials);
    for (const std::string& warning : described.warnings) session.warn(warning);
    OutputFile output(path, session.cancel);
    const fs::path folder = fs::absolute(path).parent_path();
    std::map<const InputFile*, std::string> names;
    const auto name_of = [&](const InputFile& file) {
        std::string& name = names[&file];
        if (!name.empty()) return name;
        if (is_held_by(file.origin, file)) name = seen_from(folder, file.origin).string();
        // TOML must be UTF-8, so a file whose path is not is copied beside the scene.
        if (!name.empty() && image_text(name) == name) return name;
        return name = save_beside(path, file, session.cancel);
    };
    output.write(scene_file_text(described, name_of, [&](const FileSeries& series) {
        return seen_from(folder, absolute_pattern(series)).string();
    }));
    output.commit();
}

}  // namespace filigree
