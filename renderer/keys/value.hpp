// Defines a scene's dynamically typed values, each of which knows where it was given.
#pragma once

#include <optional>
#include <utility>
#include <variant>

#include "renderer/platform/input_file.hpp"

namespace filigree {

/// Where a value was given. Of two keys that conflict, the one of higher rank wins.
struct Source {
    /// Changes that a program makes through the API rank above all of these, each higher than the one before.
    enum Rank : int { guessed = -1, in_file, by_flag };

    /// If the file's text is empty, locations give only its name.
    std::shared_ptr<const TextFile> file = {};
    std::size_t offset = 0;
    int rank = in_file;
    bool is_included = false;  ///< Whether `file` is one that the scene includes.

    static Source command_line();
    Location location() const;
    /// Formats a warning as "FILE:LINE: cause".
    std::string warning(const std::string& cause) const;
};

class Value {
public:
    using List = std::vector<Value>;
    using Table = std::vector<std::pair<std::string, Value>>;

    /// An empty value, which stands for a key that is unset.
    Value() = default;
    Value(bool flag) : data_(flag) {}
    Value(int whole) : data_(std::int64_t{whole}) {}
    Value(std::int64_t whole) : data_(whole) {}
    Value(double number) : data_(number) {}
    Value(const char* text) : data_(std::string(text)) {}
    Value(std::string text) : data_(std::move(text)) {}
    Value(FileReference file) : data_(std::move(file)) {}
    Value(List list) : data_(std::move(list)) {}
    Value(Table table) : data_(std::move(table)) {}

    template <class Items>
    static Value list_of(const Items& items) {
        return List(items.begin(), items.end());
    }

    template <class T>
    const T* as() const {
        return std::get_if<T>(&data_);
    }
    template <class T>
    T* as() {
        return std::get_if<T>(&data_);
    }
    bool is_nothing() const { return data_.index() == 0; }
    /// The value as a boolean, in any spelling such as "yes", "off" or 1, or nothing if it is not one.
    std::optional<bool> as_switch() const;
    /// The value as a double if it is an integer or a real number; otherwise nothing.
    std::optional<double> number() const;
    /// A table's entry of exactly this name, or null.
    const Value* find(std::string_view name) const;
    Value* find(std::string_view name) { return const_cast<Value*>(std::as_const(*this).find(name)); }
    /// Returns this value with its source, and that of everything nested in it, set to `where`.
    Value from(const Source& where) &&;

    Source source;
    std::size_t key_offset = 0;  ///< The byte offset of this value's key in the source's file.
    /// Whether an integer was written in hexadecimal, and so may be a colour.
    bool hexadecimal = false;
    /// Whether a key that takes whole numbers rounds this value, rather than refusing a fraction.
    bool rounds = false;

    /// The characters that were typed for a value that is not a string, for a key that takes only text.
    struct Typed {
        std::string text;
        /// The syntax error that any other key must report, if the text opens a bracket but is not valid TOML.
        std::string fault = {};
    };
    std::shared_ptr<const Typed> typed;

private:
    std::variant<std::monostate, bool, std::int64_t, double, std::string, FileReference, List, Table> data_;
};

enum class Pace {
    steps,
    /// Geometric interpolation. It needs two non-zero numbers of the same sign; other pairs are interpolated
    /// linearly, as with `steps`.
    ratios,
};

double interpolate(double from, double to, double share, Pace pace);

/// Interpolates from `from` (at `share` 0) to `to` (at 1). Lists of equal length go item by item, and tables
/// key by key. Any other value that is not a number stays `from` until `share` reaches 1.
Value interpolate(const Value& from, const Value& to, double share, Pace pace = Pace::steps);

}  // namespace filigree
