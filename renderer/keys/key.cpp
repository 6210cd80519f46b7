#include "renderer/keys/key.hpp"

#include <algorithm>

#include "renderer/keys/spelling.hpp"
#include "renderer/keys/typed_color.hpp"

namespace filigree {
namespace {

/// If the numbers could be sRGB levels from 0 to 255, as painting programs give them, returns advice to write
/// them in hexadecimal. Otherwise the result is empty.
std::string advice_on_levels(const Color& levels) {
    if (levels.maxCoeff() > 255 || (levels != levels.round()).any()) return "";
    const Eigen::Array3i bytes = levels.cast<int>();
    return fmt::format("if it is on the 0-255 scale, write \"#{:02x}{:02x}{:02x}\"", bytes[0], bytes[1],
                       bytes[2]);
}

void read_linear_color(const Setting& value, Color& field, double brightest, double brightest_likely) {
    const std::string wanted = "a colour: [r, g, b], \"#rrggbb\" or a CSS name";
    double most = 0;
    const auto read = [&](std::size_t i, const Setting& item) {
        const double level = item.number(any_number);
        if (level < 0 || level > std::max(brightest, 255.0))
            item.reject(fmt::format("from 0 to {:.12g}", brightest));
        field[static_cast<int>(i)] = static_cast<float>(level);
        most = std::max(most, level);
    };
    if (value.is_list() || value.is_table() || value.items().size() == 3) {
        read_items(value, 3, wanted, read);
    } else if (value.is_text() ? parse_fraction(value.text()).has_value() : value.is_number()) {
        for (std::size_t i = 0; i < 3; ++i) read(i, value);
    } else {
        value.reject(wanted, value.is_text() ? advice_on_color(value.text()) : "");
    }
    const std::string advice = advice_on_levels(field);
    const std::string shown = fmt::format("{} is [{}, {}, {}]", value.key(), field[0], field[1], field[2]);
    if (most > brightest) {
        value.fail(fmt::format("{}, but its numbers must be from 0 to {}{}{}", shown, brightest,
                               advice.empty() ? "" : "; ", advice));
    }
    if (most > brightest_likely && !advice.empty())
        value.warn(fmt::format("{}, which is far brighter than white, [1, 1, 1]; {}", shown, advice));
}

}  // namespace

Kind<double> number(const Range& range) {
    return {[range](const Setting& value, double& field) { field = value.number(range); },
            [](double field) { return field; }};
}

Kind<double> angle(const Range& range) {
    return {[range](const Setting& value, double& field) { field = value.angle(range); }, number(range).get};
}

Kind<bool> flag() {
    return {[](const Setting& value, bool& field) { field = value.flag(); }, [](bool field) { return field; }};
}

Kind<std::string> text() {
    return {[](const Setting& value, std::string& field) { field = value.text(); },
            [](const std::string& field) { return field.empty() ? Value() : Value(field); }};
}

Kind<std::string> word(const std::vector<std::string>& names) {
    return {[names](const Setting& value, std::string& field) { field = names[value.choice(names)]; },
            text().get};
}

void read_items(const Setting& value, std::size_t size, const std::string& wanted,
                const std::function<void(std::size_t, const Setting&)>& read, Splitter split) {
    if (!value.is_table()) {
        const std::vector<Setting> items = value.items(split);
        if (items.size() != size) value.reject(wanted);
        for (std::size_t i = 0; i < size; ++i) read(i, items[i]);
        return;
    }
    for (const auto& [name, item] : value.table()) {
        const auto index = find_item(name, size);
        if (!index)
            value.fail(fmt::format("{} has no item {}: it is {}", value.key(), in_quotes(name), wanted));
        read(*index, item);
    }
}

Kind<Vec3> vector3() {
    const auto read = [](const Setting& value, Vec3& field) {
        read_items(value, 3, "three numbers, [x, y, z]", [&](std::size_t i, const Setting& item) {
            field[static_cast<int>(i)] = item.number(any_number);
        });
    };
    return {read, [](const Vec3& v) { return Value::list_of(v); }};
}

Kind<Vec3> angles() {
    const auto read = [](const Setting& value, Vec3& field) {
        read_items(value, 3, "three angles, about [x, y, z]", [&](std::size_t i, const Setting& item) {
            field[static_cast<int>(i)] = item.angle(any_number);
        });
    };
    return {read, vector3().get};
}

Kind<Color> color(double brightest, double brightest_likely) {
    const auto read = [=](const Setting& value, Color& field) {
        if (const auto named = parse_color(value.spelling())) {
            field = *named;
        } else {
            read_linear_color(value, field, brightest, brightest_likely);
        }
    };
    // A float is widened through its shortest decimal form, so that 0.8 does not come back as
    // 0.800000011920929.
    const auto widened = [](float level) { return parse_number(fmt::format("{}", level)).value_or(level); };
    return {read, [widened](const Color& c) {
                return Value::List{widened(c[0]), widened(c[1]), widened(c[2])};
            }};
}

Kind<FileReference> input_file() {
    return {[](const Setting& value, FileReference& field) { field = value.file(); },
            [](const FileReference& field) { return field ? Value(field) : Value(); }};
}

Origin read_table(const Setting& table, const std::vector<Key>& keys, const std::string& what, KeyHome home) {
    std::vector<std::string> names;
    names.reserve(keys.size());
    for (const Key& known : keys) names.push_back(known.name);
    Origin origin{table.key(), table.source(), {}};
    for (const auto& [name, value] : table.table()) {
        const auto found = find_word(name, names);
        if (!found) {
            const std::string elsewhere = home != nullptr && !find_synonym(name, names) ? home(name) : "";
            table.fail_at_key(name, fmt::format("{} has no key {}{}", what, in_quotes(name),
                                                elsewhere.empty() ? advice_on_word(name, names) : elsewhere));
        }
        const Key& key = keys[*found];
        if (origin.has(key.name))
            table.fail_at_key(name, fmt::format("{} has '{}' twice, in two spellings", what, key.name));
        if (value.is_nothing()) continue;
        key.read(value);
        origin.keys[key.name] = value.source();
    }
    return origin;
}

Value::Table values_of(const std::vector<Key>& keys, Listing listing) {
    Value::Table table;
    table.reserve(keys.size());
    for (const Key& key : keys) {
        Value& value = table.emplace_back(key.name, key.get()).second;
        if (listing == Listing::complete && value.is_nothing()) value = key.usual;
    }
    return table;
}

const Key* find_key(const std::vector<Key>& keys, std::string_view name) {
    auto found = std::ranges::find(keys, name, &Key::name);
    if (found == keys.end())
        found = std::ranges::find_if(keys, [&](const Key& key) { return same_word(key.name, name); });
    return found == keys.end() ? nullptr : &*found;
}

}  // namespace filigree
