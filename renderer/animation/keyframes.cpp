#include "renderer/animation/keyframes.hpp"

#include <algorithm>

#include "renderer/keys/key.hpp"
#include "renderer/keys/spelling.hpp"
#include "renderer/platform/limits.hpp"
#include "renderer/schema/key_homes.hpp"

namespace filigree {

namespace {

Kind<Ease> ease_kind() {
    return choice<Ease>({"smooth", "linear"});
}

bool has_parts_at(const Value& root, const std::string& key) {
    try {
        const Value& found = look_up(root, key);
        return found.as<Value::Table>() != nullptr || found.as<Value::List>() != nullptr;
    } catch (const InputError&) {
        return false;
    }
}

/// Adds the changes that `key` = `value` makes. TOML parses an unquoted dotted key as nested tables, so these
/// are flattened down to a whole scene key, and further where the scene's own value is a table or a list.
void add_changes(const Value& root, const std::string& key, const Value& value, std::vector<Change>& changes) {
    const Source place{value.source.file, value.key_offset};
    const KeyParts parts = plain_parts(key, place);
    const std::size_t depth = table_depth(parts[0]);
    const bool is_title = parts.size() == 1 && same_word(parts[0], "title");
    if ((depth == 0 && !is_title) || parts[0] == "keyframe") {
        throw InputError(
            place.location(),
            fmt::format(
                "{} cannot be keyed; a keyframe takes whole keys, such as camera.zoom or object.0.radius{}",
                in_quotes(key), advice_on_table(parts.back())));
    }
    const auto* table = value.as<Value::Table>();
    if (table != nullptr && (parts.size() <= depth || has_parts_at(root, key))) {
        for (const auto& [name, item] : *table)
            add_changes(root, fmt::format("{}.{}", key, name), item, changes);
        return;
    }
    if (!is_title && parts.size() == 1 && find_section(parts[0])->is_optional) {
        if (value.as_switch() != true)
            throw InputError(
                place.location(),
                fmt::format("in a keyframe, {} can only be true: a film has it throughout", parts[0]));
    } else if (parts.size() <= depth) {
        throw InputError(place.location(),
                         fmt::format("{} names no single key; write it like camera.zoom or object.0.radius",
                                     in_quotes(key)));
    }
    const auto twin =
        std::ranges::find(changes, parts, [](const Change& change) { return plain_parts(change.key); });
    if (twin == changes.end()) {
        changes.push_back({key, value});
    } else if (twin->value.source.rank == value.source.rank) {
        throw InputError(place.location(), fmt::format("this keyframe sets {} twice", in_quotes(key)));
    } else if (twin->value.source.rank < value.source.rank) {
        twin->value = value;
    }
}

Keyframe read_keyframe(const Value& root, const Value& given, const Setting& table) {
    Keyframe keyframe;
    std::vector<Key> keys{key("at", keyframe.at, number({0, 1})),
                          key("ease", keyframe.ease, ease_kind()),
                          {"set", [](const Setting& set) { set.table(); }}};
    // A scene key that is written beside `set` is treated as if it were inside `set`.
    const auto is_scene_key = [](const std::string& name) {
        return find_section(name.substr(0, name.find('.'))) || same_word(name, "title");
    };
    for (const auto& entry : table.table()) {
        if (is_scene_key(entry.first)) keys.push_back({entry.first, [](const Setting&) {}});
    }
    if (!read_table(table, keys, table.key()).has("at"))
        table.fail(fmt::format("{} needs an 'at', from 0 at the first frame to 1 at the last", table.key()));
    for (const auto& [name, value] : *given.as<Value::Table>()) {
        if (is_scene_key(name)) add_changes(root, name, value, keyframe.changes);
        if (!same_word(name, "set") || value.is_nothing()) continue;
        for (const auto& [inner, item] : *value.as<Value::Table>())
            add_changes(root, inner, item, keyframe.changes);
    }
    return keyframe;
}

}  // namespace

std::vector<Keyframe> read_keyframes(const Value& root, FileCache& files) {
    const Value* given = root.find("keyframe");
    if (given == nullptr || given->is_nothing()) return {};
    Reading reading{files};
    const Setting list(reading, *given, "keyframe");
    if (list.is_unset()) return {};
    std::vector<Keyframe> keyframes;
    for (const Setting& table : list.list("a list of tables, each headed [[keyframe]]")) {
        if (keyframes.size() == max_keyframes)
            table.fail(fmt::format("a scene may have at most {} [[keyframe]] tables", max_keyframes));
        keyframes.push_back(read_keyframe(root, (*given->as<Value::List>())[keyframes.size()], table));
    }
    std::ranges::stable_sort(keyframes, {}, &Keyframe::at);
    return keyframes;
}

std::vector<SeriesKey> find_series_keys(const Value& root, FileCache& files) {
    const Value* objects = root.find("object");
    const auto* list = objects != nullptr ? objects->as<Value::List>() : nullptr;
    std::vector<SeriesKey> found;
    for (std::size_t i = 0; list != nullptr && i < list->size(); ++i) {
        const auto* table = (*list)[i].as<Value::Table>();
        if (table == nullptr) continue;
        const auto pattern = std::ranges::find_if(*table, [](const auto& entry) {
            const auto* text = entry.second.template as<std::string>();
            return text != nullptr && has_wildcards(*text) && same_word(entry.first, "file");
        });
        if (pattern == table->end()) continue;
        const auto is_step = [](const auto& entry) {
            return same_word(entry.first, "step") && !entry.second.is_nothing();
        };
        try {
            if (const auto series = files.series(*pattern->second.as<std::string>(), pattern->second.source))
                found.push_back({fmt::format("object.{}.step", i), std::ssize(series->paths),
                                 std::ranges::any_of(*table, is_step)});
        } catch (const InputError&) {
            continue;
        }
    }
    return found;
}

Value::Table keyframe_table(const Keyframe& keyframe) {
    Value::Table set;
    for (const Change& change : keyframe.changes) set.emplace_back(change.key, change.value);
    return {{"at", keyframe.at}, {"ease", ease_kind().get(keyframe.ease)}, {"set", std::move(set)}};
}

}  // namespace filigree
