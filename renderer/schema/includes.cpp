#include "renderer/schema/includes.hpp"

#include <fmt/ranges.h>
#include <algorithm>
#include "renderer/keys/key_path.hpp"
#include "renderer/keys/setting.hpp"
#include "renderer/keys/spelling.hpp"
#include "renderer/keys/toml_reader.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/schema/reader.hpp"

namespace filigree {
namespace {

namespace fs = std::filesystem;

/// A table's entry in any spelling, or null. Materials' names must match exactly.
Value* entry_like(Value& table, const std::string& name, bool exactly) {
    for (auto& [own, value] : *table.as<Value::Table>()) {
        if (exactly ? own == name : same_word(own, name)) return &value;
    }
    return nullptr;
}

/// Whether an included key of the camera would conflict with one that the including file gives.
bool is_overridden_placement(Value& camera, const std::string& name) {
    const auto has = [&](const char* key) { return entry_like(camera, key, false) != nullptr; };
    if (same_word(name, "position")) return has("azimuth") || has("elevation");
    return (same_word(name, "azimuth") || same_word(name, "elevation")) && has("position");
}

/// Adds the keys of `included` that `table` lacks, and merges the tables that both have.
void merge_missing(Value& table, Value included, const std::string& path) {
    for (auto& [name, value] : *included.as<Value::Table>()) {
        Value* own = entry_like(table, name, path == "materials");
        const auto section = path.empty() ? find_section(name) : std::nullopt;
        auto* own_list = own != nullptr ? own->as<Value::List>() : nullptr;
        const bool is_table = value.as<Value::Table>() != nullptr;
        if (own == nullptr) {
            if (path != "camera" || !is_overridden_placement(table, name))
                table.as<Value::Table>()->emplace_back(name, std::move(value));
        } else if (section && section->repeats && own_list != nullptr && value.as<Value::List>() != nullptr) {
            std::ranges::move(*value.as<Value::List>(), std::back_inserter(*own_list));
        } else if (is_table && own->as<Value::Table>() != nullptr) {
            merge_missing(*own, std::move(value), path.empty() ? name : fmt::format("{}.{}", path, name));
        } else if (is_table && section && section->is_optional && own->as_switch() == true) {
            *own = std::move(value);
        }
    }
}

class Includer {
public:
    explicit Includer(FileCache& files) : reading_{files} {}

    void resolve(Value& root, const fs::path& path) {
        auto& entries = *root.as<Value::Table>();
        const auto key = std::ranges::find_if(entries, [](const auto& entry) {
            return same_word(entry.first, "include") || same_word(entry.first, "includes");
        });
        if (key == entries.end()) return;
        const Value names = std::move(key->second);
        entries.erase(key);
        const Setting setting(reading_, names, "include");
        chain_.push_back(path);
        // A later file's keys override an earlier one's, but its objects come after the earlier one's.
        Value all = Value::Table();
        std::vector<Value> files;
        for (const Setting& name : setting.is_list() ? setting.items() : std::vector{setting})
            files.push_back(read(name));
        for (Value& file : files) merge_missing(all, take_lists(file), "");
        for (auto file = files.rbegin(); file != files.rend(); ++file) merge_missing(all, std::move(*file), "");
        merge_missing(root, std::move(all), "");
        chain_.pop_back();
    }

    std::vector<fs::path> paths;

private:
    static Value take_lists(Value& file) {
        auto& entries = *file.as<Value::Table>();
        const auto lists = std::ranges::stable_partition(entries, [](const auto& entry) {
            return !find_section(entry.first).value_or(Section{"", false}).repeats;
        });
        Value taken =
            Value::Table(std::make_move_iterator(lists.begin()), std::make_move_iterator(lists.end()));
        entries.erase(lists.begin(), lists.end());
        return taken;
    }

    /// A file that has been included already gives nothing, so that its objects do not come twice.
    Value read(const Setting& name) {
        const FileReference file = name.file();
        const auto is_it = [&](const fs::path& other) {
            std::error_code ignored;
            return fs::equivalent(other, file->path, ignored);
        };
        if (const auto first = std::ranges::find_if(chain_, is_it); first != chain_.end()) {
            std::vector<std::string> cycle;
            for (auto link = first; link != chain_.end(); ++link) cycle.push_back(link->filename().string());
            name.fail(fmt::format("the includes form a cycle: {} includes {}", fmt::join(cycle, " includes "),
                                  cycle[0]));
        }
        if (constexpr std::size_t deepest = 32; chain_.size() > deepest)
            name.fail(fmt::format("includes may be nested at most {} deep", deepest));
        if (std::ranges::any_of(paths, is_it)) return Value::Table();
        if (file->bytes.size() > max_scene_bytes)
            name.fail(fmt::format("{} is too large for a scene", file->path.string()));
        paths.push_back(file->path);
        Value root = parse_toml(TextFile(file->path.string(), file->bytes), true);
        check_format_version(Setting(reading_, root, ""));
        list_lone_tables(root);
        resolve(root, file->path);
        return root;
    }

    Reading reading_;
    std::vector<fs::path> chain_;  // The files whose includes are being read, from the scene's own on.
};

}  // namespace

std::vector<fs::path> merge_includes(Value& root, const fs::path& path, FileCache& files) {
    Includer includer(files);
    includer.resolve(root, path);
    return std::move(includer.paths);
}

}  // namespace filigree
