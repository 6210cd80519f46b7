// Defines a scene key, which binds a name to the field that it sets, and the kinds of value that keys take.
#pragma once

#include <fmt/format.h>

#include <functional>

#include "primitives/text/words.hpp"
#include "renderer/image/color.hpp"
#include "renderer/keys/origin.hpp"
#include "renderer/keys/setting.hpp"

namespace filigree {

struct Key {
    std::string name;
    std::function<void(const Setting&)> read;
    /// Returns the field's value, or an empty Value while it is unset.
    std::function<Value()> get = {};
    /// The default value of a quiet_key(), whose `get` returns an empty Value in its place.
    Value usual = {};
};

/// How one kind of value is read into a field, and taken out of it again.
template <class T>
struct Kind {
    std::function<void(const Setting&, T&)> read;
    std::function<Value(const T&)> get;
};

template <class T>
Key key(std::string name, T& field, const Kind<T>& kind) {
    return {std::move(name), [&field, kind](const Setting& value) { kind.read(value, field); },
            [&field, kind] { return kind.get(field); }};
}

/// An optional field is unset again by `false` or "auto", which lets --set undo what a scene file says.
template <class T>
Key key(std::string name, std::optional<T>& field, const Kind<T>& kind, const T& blank = T()) {
    const auto read = [&field, kind, blank](const Setting& value) {
        if (value.is_unset()) {
            field.reset();
        } else {
            kind.read(value, field ? *field : field.emplace(blank));
        }
    };
    return {std::move(name), read, [&field, kind] { return field ? kind.get(*field) : Value(); }};
}

/// A key that is left out of the record (the scene written back as TOML) while it has its default, so that
/// records from earlier releases stay the same.
template <class T>
Key quiet_key(std::string name, T& field, const Kind<T>& kind, const T& usual = T()) {
    Key result = key(std::move(name), field, kind);
    result.usual = kind.get(usual);
    result.get = [&field, kind, usual] { return field == usual ? Value() : kind.get(field); };
    return result;
}

inline constexpr Range any_number{-max_magnitude, max_magnitude};
inline constexpr Range any_whole{-1e9, 1e9};
inline constexpr Range not_negative{0, max_magnitude};
inline constexpr Range positive{0, max_magnitude, true};

Kind<double> number(const Range& range);
/// An angle in degrees.
Kind<double> angle(const Range& range);
Kind<bool> flag();
Kind<std::string> text();
Kind<std::string> word(const std::vector<std::string>& names);
Kind<Vec3> vector3();
/// Three angles in degrees, about X, Y and Z.
Kind<Vec3> angles();
/// A colour. If it is given as linear numbers, a channel above `brightest` is refused, and one above
/// `brightest_likely` gets a warning if the numbers look like levels from 0 to 255.
Kind<Color> color(double brightest, double brightest_likely = 1);
Kind<FileReference> input_file();

template <class T>
Kind<T> whole(double low, double high) {
    return {[=](const Setting& value, T& field) {
                field = static_cast<T>(value.whole({low, high}));
            },
            [](const T& field) { return static_cast<std::int64_t>(field); }};
}

inline Kind<std::int64_t> any_seed() {
    return whole<std::int64_t>(-9e18, 9e18);
}

/// `names` are in the order of the enumeration.
template <class Enum>
Kind<Enum> choice(const std::vector<std::string>& names) {
    return {[names](const Setting& value, Enum& field) { field = static_cast<Enum>(value.choice(names)); },
            [names](const Enum& field) { return names[static_cast<std::size_t>(field)]; }};
}

/// Calls `read(i, item)` for a list of `size` items. A table such as {2 = 90}, which is what --set rotate.2=90
/// makes of a key that the scene leaves out, changes only those items.
void read_items(const Setting& value, std::size_t size, const std::string& wanted,
                const std::function<void(std::size_t, const Setting&)>& read, Splitter split = split_items);

/// Two values of a kind; or, if `one_will_do`, a single one for both.
template <class T>
Kind<std::array<T, 2>> pair_of(const Kind<T>& kind, const std::string& wanted, bool one_will_do,
                               Splitter split) {
    const auto read = [=](const Setting& value, std::array<T, 2>& field) {
        if (one_will_do && !value.is_list() && !value.is_table() && value.items(split).size() == 1) {
            for (T& item : field) kind.read(value, item);
        } else {
            read_items(
                value, 2, wanted, [&](std::size_t i, const Setting& item) { kind.read(item, field[i]); },
                split);
        }
    };
    return {read, [](const std::array<T, 2>& field) { return Value::list_of(field); }};
}

/// Given an unknown key that belongs in another table, returns the text that ends the error message by saying
/// so. For any other key it returns an empty string.
using KeyHome = std::string (*)(const std::string& name);

/// Reads a table's entries through `keys`, refusing any other. `what` names the table in errors.
Origin read_table(const Setting& table, const std::vector<Key>& keys, const std::string& what,
                  KeyHome home = nullptr);

inline void append(std::vector<Key>& keys, const std::vector<Key>& more) {
    keys.insert(keys.end(), more.begin(), more.end());
}

enum class Listing {
    record,    ///< The values as Key::get returns them, with nothing for a quiet_key() at its default.
    complete,  ///< The values with those defaults filled in.
};

/// Returns a table of each key's name and current value.
Value::Table values_of(const std::vector<Key>& keys, Listing listing = Listing::record);

/// The key of that name, in any spelling; or null.
const Key* find_key(const std::vector<Key>& keys, std::string_view name);

}  // namespace filigree
