#include "renderer/schema/bare_model.hpp"

#include <algorithm>

#include "primitives/text/words.hpp"
#include "renderer/keys/spelling.hpp"

namespace filigree {

namespace {

/// Whether a change may give positions or directions that the user means in the model's own coordinates.
bool gives_coordinates(const Change& change) {
    const std::string key = plain_spelling(change.key);
    const auto starts = [&](const char* start) { return key.starts_with(plain_spelling(start)); };
    return std::ranges::any_of(std::array{"camera.position", "camera.look_at", "camera.up", "object.0.rotate",
                                          "object.0.translate", "light", "cut"},
                               starts) ||
           (starts("object") && !starts("object.0"));
}

bool is_key(const Change& change, const std::string& key) {
    return same_word(change.key, "object.0." + key);
}

}  // namespace

bool is_model_file(const InputFile& input) {
    const std::string extension = input.extension();
    for (const char* known :
         {".obj", ".ifs", ".l", ".json", ".bpt", ".bez", ".ply", ".stl", ".off", ".npy", ".npz"}) {
        if (extension == known) return true;
    }
    if (extension == ".toml") return false;
    if (input.bytes.size() > max_scene_bytes) return true;
    std::optional<TextFile> decoded;
    try {
        decoded.emplace("", input.bytes);
    } catch (const InputError&) {
        return true;  // It is binary.
    }
    const TextFile& file = *decoded;
    for (std::string_view rest = file.text(); !rest.empty();) {
        const std::string_view line = take_line(rest, "#");
        const std::size_t open = line.rfind('[');
        if (open == std::string_view::npos) continue;
        const auto section = find_section(line.substr(open + 1, line.find(']', open) - open - 1));
        if (section && section->name == "object") return false;
    }
    return file.text().find("[[object]]") == std::string_view::npos;
}

BareModel::BareModel(FileReference file, std::string entry, std::optional<char> up, std::string pattern)
    : file_(std::move(file)), entry_(std::move(entry)), pattern_(std::move(pattern)), up_(up) {}

Value BareModel::scene(const std::vector<Change>& changes) const {
    const SetsKey sets = [&](const std::string& key) {
        return std::ranges::any_of(changes, [&](const Change& change) {
            return is_key(change, key) || lower_case(change.key).starts_with("object.0." + key + ".");
        });
    };
    const std::string name = system_ != nullptr ? std::string(system_prefix) + system_->name
                             : pattern_.empty() ? file_->path.string()
                                                : pattern_;
    Value root = Value(system_ != nullptr ? system_scene(*system_, sets) : file_scene(changes, sets))
                     .from({std::make_shared<const TextFile>(name, ""), 0, Source::guessed});
    for (const Change& change : changes) put(root, change);
    return root;
}

Value::Table BareModel::file_scene(const std::vector<Change>& changes, const SetsKey& sets) const {
    std::string entry = entry_;
    FileCache no_files;
    Reading reading{no_files};
    for (const Change& change : changes) {
        if (is_key(change, "entry") || is_key(change, "curve.entry"))
            entry = Setting(reading, change.value, change.key).text();
    }
    if (!entry.empty() && file_->extension() != ".ifs" && file_->extension() != ".l" &&
        !is_zip_archive(file_->bytes))
        throw InputError("--entry names an entry of an .ifs, .l or .npz file, and this is none");
    const auto guess = guesses_->get(entry, [&] { return guess_object(file_, entry); });

    Value::Table object = sets("type") && file_->extension() != ".l" ? Value::Table() : guess->keys(sets);
    const auto offer = [&](const std::string& key, const Value& value) {
        if (std::ranges::count(object, key, &Value::Table::value_type::first) == 0)
            object.emplace_back(key, value);
    };
    offer("type", guess->type);
    offer("file", pattern_.empty() ? Value(file_) : Value(pattern_));
    const bool as_shown = shown_ && std::ranges::none_of(changes, gives_coordinates);
    const char up = up_.value_or(as_shown || !guess->up.display_only ? guess->up.axis : 'z');
    if (up != 'z') object.emplace_back("rotate", up == 'y' ? Value::List{90, 0, 0} : Value::List{0, -90, 0});
    if (!entry.empty()) offer("entry", entry);
    std::erase_if(object, [](const auto& key) { return key.second.is_nothing(); });
    return {{"studio", Value::Table{{"floor", true}}}, {"object", Value::List{Value(std::move(object))}}};
}

}  // namespace filigree
