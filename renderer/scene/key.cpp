#include "renderer/scene/key.hpp"

#include <algorithm>

#include "primitives/base/random.hpp"

namespace filigree {

Kind<double> number(const Range& range) {
    return {[range](const Value& value, double& field) { field = value.number(range); },
            [](double field) { return fmt::format("{}", field); }};
}

Kind<bool> flag() {
    return {[](const Value& value, bool& field) { field = value.flag(); },
            [](bool field) { return field ? "true" : "false"; }};
}

Kind<std::string> text() {
    return {[](const Value& value, std::string& field) { field = value.text(); },
            [](const std::string& field) {
                return field.empty() ? std::nullopt : std::optional(toml_string(field));
            }};
}

Kind<std::string> word(const std::vector<std::string>& names) {
    return {[names](const Value& value, std::string& field) { field = names[value.choice(names)]; },
            text().show};
}

void read_items(const Value& value, std::size_t size, const std::string& wanted,
                const std::function<void(std::size_t, const Value&)>& read) {
    if (!value.is_table()) {
        const std::vector<Value> items = value.list(wanted, size);
        for (std::size_t i = 0; i < size; ++i) read(i, items[i]);
        return;
    }
    for (const auto& [name, item] : value.table()) {
        if (name.size() != 1 || name[0] < '0' || static_cast<std::size_t>(name[0] - '0') >= size)
            value.reject(wanted);
        read(static_cast<std::size_t>(name[0] - '0'), item);
    }
}

Kind<Vec3> vector3() {
    const auto read = [](const Value& value, Vec3& field) {
        read_items(value, 3, "three numbers, [x, y, z]", [&](std::size_t i, const Value& item) {
            field[static_cast<int>(i)] = item.number(any_number);
        });
    };
    return {read, [](const Vec3& v) { return fmt::format("[{}, {}, {}]", v.x(), v.y(), v.z()); }};
}

Kind<Color> color(double brightest) {
    const auto read = [brightest](const Value& value, Color& field) {
        const std::string wanted = "a colour, [r, g, b] or \"#rrggbb\"";
        if (value.is_text()) {
            const auto parsed = parse_hex_color(value.text());
            if (!parsed) value.reject(wanted);
            field = *parsed;
            return;
        }
        read_items(value, 3, wanted, [&](std::size_t i, const Value& item) {
            field[static_cast<int>(i)] = static_cast<float>(item.number({0, brightest}));
        });
    };
    return {read, [](const Color& c) { return fmt::format("[{}, {}, {}]", c[0], c[1], c[2]); }};
}

Kind<FileReference> file() {
    const auto read = [](const Value& value, FileReference& field) {
        field.path = value.path();
        try {
            field.digest = digest(read_bytes(field.path, max_model_bytes));
        } catch (const InputError& error) {
            value.fail(error.what());
        }
    };
    // The folder is left out: images carry this text, and must not show where their author keeps things.
    const auto show = [](const FileReference& field) -> std::optional<std::string> {
        if (field.empty()) return std::nullopt;
        return fmt::format("{} # content {:016x}", toml_string(field.path.filename().string()), field.digest);
    };
    return {read, show};
}

Origin read_table(const Value& table, const std::vector<Key>& keys, const std::string& what) {
    Origin origin{table.location(), {}};
    for (const auto& [name, value] : table.table()) {
        const auto found = std::ranges::find(keys, name, &Key::name);
        if (found == keys.end()) {
            std::vector<std::string> names;
            names.reserve(keys.size());
            for (const Key& known : keys) names.push_back(known.name);
            table.fail_at_key(
                name, fmt::format("{} has no key {}{}", what, in_quotes(name), suggestion(name, names)));
        }
        found->read(value);
        origin.keys[name] = value.location();
    }
    return origin;
}

}  // namespace filigree
