// A scene key: its name, bound to the field that it sets, and the kinds of value that keys take.
#pragma once

#include <fmt/format.h>

#include <functional>

#include "primitives/formats/words.hpp"
#include "renderer/keys/document.hpp"
#include "renderer/keys/toml_text.hpp"
#include "renderer/scene/description.hpp"

namespace filigree {

struct Key {
    std::string name;
    std::function<void(const Value&)> read;
    /// The field as TOML, or nothing while it is unset.
    std::function<std::optional<std::string>()> show;
};

/// How one kind of value is read into a field, and written back as TOML.
template <class T>
struct Kind {
    std::function<void(const Value&, T&)> read;
    std::function<std::optional<std::string>(const T&)> show;
};

template <class T>
Key key(std::string name, T& field, const Kind<T>& kind) {
    return {std::move(name), [&field, kind](const Value& value) { kind.read(value, field); },
            [&field, kind] { return kind.show(field); }};
}

/// An optional field is unset again by `false` or "auto", which lets --set undo what a scene file says.
template <class T>
Key key(std::string name, std::optional<T>& field, const Kind<T>& kind, const T& blank = T()) {
    const auto read = [&field, kind, blank](const Value& value) {
        if (value.is_unset()) {
            field.reset();
        } else {
            kind.read(value, field ? *field : field.emplace(blank));
        }
    };
    return {std::move(name), read, [&field, kind] { return field ? kind.show(*field) : std::nullopt; }};
}

inline constexpr Range any_number{-max_magnitude, max_magnitude};
inline constexpr Range not_negative{0, max_magnitude};
inline constexpr Range positive{0, max_magnitude, true};

Kind<double> number(const Range& range);
/// In degrees.
Kind<double> angle(const Range& range);
Kind<bool> flag();
Kind<std::string> text();
Kind<std::string> word(const std::vector<std::string>& names);
Kind<Vec3> vector3();
/// Degrees about X, Y and Z.
Kind<Vec3> angles();
/// Three numbers past `brightest` are refused, and past `brightest_likely` get a warning if they look like
/// levels from 0 to 255.
Kind<Color> color(double brightest, double brightest_likely = 1);
Kind<FileReference> file();

template <class T>
Kind<T> whole(double low, double high) {
    return {[=](const Value& value, T& field) {
                field = static_cast<T>(value.whole({low, high}));
            },
            [](const T& field) { return std::to_string(field); }};
}

/// `names` are in the order of the enumeration.
template <class Enum>
Kind<Enum> choice(const std::vector<std::string>& names) {
    return {[names](const Value& value, Enum& field) { field = static_cast<Enum>(value.choice(names)); },
            [names](const Enum& field) { return toml_string(names[static_cast<std::size_t>(field)]); }};
}

/// Calls `read(i, item)` for a list of `size` items. A table such as {2 = 90}, which is what --set rotate.2=90
/// makes of a key that the scene leaves out, changes only those items.
void read_items(const Value& value, std::size_t size, const std::string& wanted,
                const std::function<void(std::size_t, const Value&)>& read, Splitter split = split_items);

/// Two values of a kind; or, if `one_will_do`, a single one for both.
template <class T>
Kind<std::array<T, 2>> pair_of(const Kind<T>& kind, const std::string& wanted, bool one_will_do,
                               Splitter split) {
    const auto read = [=](const Value& value, std::array<T, 2>& field) {
        if (one_will_do && !value.is_list() && !value.is_table() && value.items(split).size() == 1) {
            for (T& item : field) kind.read(value, item);
        } else {
            read_items(
                value, 2, wanted, [&](std::size_t i, const Value& item) { kind.read(item, field[i]); }, split);
        }
    };
    return {read, [](const std::array<T, 2>& field) { return fmt::format("[{}, {}]", field[0], field[1]); }};
}

/// The end of a message about a key that belongs in another table; or nothing.
using KeyHome = std::string (*)(const std::string& name);

/// Reads a table's entries through `keys`, refusing any other. `what` names the table in errors.
Origin read_table(const Value& table, const std::vector<Key>& keys, const std::string& what,
                  KeyHome home = nullptr);

}  // namespace filigree
