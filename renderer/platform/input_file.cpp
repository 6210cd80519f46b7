#include "renderer/platform/input_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "primitives/base/random.hpp"
#include "primitives/io/read/gzip.hpp"
#include "primitives/io/read/memory_data.hpp"
#include "primitives/io/read/mtl_file.hpp"
#include "primitives/text/words.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/platform/resources.hpp"

namespace filigree {
namespace {

std::shared_ptr<InputFile> read_unpacked(const std::filesystem::path& path, std::size_t limit) {
    std::error_code error;
    if (const std::uintmax_t size = std::filesystem::file_size(path, error); !error && size <= limit)
        check_memory(static_cast<double>(size), {path.string()}, "this file", "use a smaller one");
    std::string bytes = read_bytes(path, limit);
    if (is_gzip(bytes))
        bytes = unpack_gzip(path.string(), bytes,
                            [&](std::size_t size) { check_unpacked_size(path, size, limit); });
    return std::make_shared<InputFile>(path, std::move(bytes), std::filesystem::absolute(path, error));
}

/// Finds the file that an OBJ file refers to by `name`. The name may have been written on another system, or
/// before the files were moved, so its last component is also tried beside the OBJ file.
std::optional<std::filesystem::path> find_beside(const std::filesystem::path& obj, std::string_view name) {
    const std::filesystem::path named = replace_all(replace_all(name, "\"", ""), "\\", "/");
    std::error_code ignored;
    for (const std::filesystem::path& tried : {named, named.filename(), named.filename().concat(".gz")}) {
        if (std::filesystem::is_regular_file(obj.parent_path() / tried, ignored))
            return obj.parent_path() / tried;
    }
    return std::nullopt;
}

void read_material_libraries(InputFile& obj) {
    std::vector<std::string> names;
    try {
        for (const std::string& line : material_library_lines(TextFile::in_place("", obj.bytes))) {
            std::string_view rest = line;
            const bool several =
                lower_case(line).find(".mtl ") != std::string::npos && !find_beside(obj.path, line);
            while (several && !rest.empty()) names.emplace_back(take_word(rest));
            if (!several) names.push_back(line);
        }
    } catch (const InputError&) {
        return;  // The file is not text, which the OBJ reader will report.
    }
    for (const std::string& name : names) {
        try {
            const auto path = find_beside(obj.path, name);
            if (!path) throw InputError(fmt::format("its MTL file {} is missing", in_quotes(name)));
            const FileReference library = read_unpacked(*path, max_scene_bytes);
            const TextFile text(path->string(), library->bytes);
            if (obj.materials && obj.materials->size() + library->size() > max_scene_bytes)
                throw InputError(fmt::format("its MTL files hold more than {}", bytes_text(max_scene_bytes)));
            obj.materials = !obj.materials
                                ? library
                                : std::make_shared<const InputFile>(
                                      obj.materials->path,
                                      fmt::format("{}\n{}", obj.materials->text().text(), text.text()));
        } catch (const InputError& error) {
            obj.unread_materials.emplace_back(error.what());
        }
    }
}

}  // namespace

InputFile::InputFile(std::filesystem::path name, std::string content, std::filesystem::path read_from)
    : path(std::move(name)),
      bytes(std::move(content)),
      digest(filigree::digest(bytes)),
      origin(std::move(read_from)) {}

InputFile::InputFile(std::shared_ptr<const MemoryData> data)
    : path("(data)"), digest(data->digest()), in_memory(std::move(data)) {}

std::size_t InputFile::size() const {
    return in_memory ? in_memory->size() : bytes.size();
}

TextFile InputFile::text() const {
    // A parser keeps a record for each word or bracket, in lists that double as they grow.
    constexpr double bytes_per_word = 56;
    if (in_memory)
        throw InputError(
            "arrays are for an object of type \"points\", \"lines\" or \"mesh\", or for one with fit");

    std::size_t words = 0;
    char before = ' ';
    for (const char c : bytes) {
        const auto parts = [](char at) { return static_cast<unsigned char>(at) <= ' ' || at == ','; };
        words += (parts(before) && !parts(c)) || c == '[' || c == '{' ? 1 : 0;
        if (c != '\0') before = c;
    }
    check_memory(3 * static_cast<double>(bytes.size()) + bytes_per_word * static_cast<double>(words),
                 {path.string()}, "reading this model", "use a smaller one");
    return {path.string(), bytes};
}

void check_unpacked_size(const std::filesystem::path& file, std::size_t bytes, std::size_t limit) {
    if (bytes > limit) {
        throw InputError({file.string()}, fmt::format("unpacked, it holds more than {}, which is the limit",
                                                      bytes_text(static_cast<double>(limit))));
    }
    // The factor allows for the unpacked bytes and for the numbers that are parsed from them.
    check_memory(3 * static_cast<double>(bytes), {file.string()}, "as far as it is unpacked, this file",
                 "use a smaller one");
}

FileReference read_input(const std::filesystem::path& path) {
    const std::string extension = content_extension(path);
    const bool is_model =
        std::ranges::count(std::array{".obj", ".ifs", ".l", ".json", ".bpt", ".bez", ".exr", ".hdr"},
                           extension) > 0;
    const std::size_t limit = extension == ".toml" ? max_scene_bytes
                              : is_model           ? max_model_bytes
                                                   : max_data_bytes;
    const std::shared_ptr<InputFile> file = read_unpacked(path, limit);
    if (extension == ".obj" ||
        std::string_view(file->bytes).substr(0, 4096).find("mtllib") != std::string::npos)
        read_material_libraries(*file);
    return file;
}

}  // namespace filigree
