// A typed value of a scene, which knows where it was given.
#pragma once

#include <optional>
#include <utility>
#include <variant>

#include "renderer/platform/input_file.hpp"

namespace filigree {

/// Where a value was given. Of two keys that conflict, the one of higher rank wins.
struct Source {
    /// A program's changes rank above these, each higher than the last.
    enum Rank : int { guessed = -1, in_file, by_flag };

    std::shared_ptr<const TextFile> file = {};  ///< Without text, only its name is told.
    std::size_t offset = 0;
    int rank = in_file;

    static Source command_line();
    Location location() const;
    /// "FILE:LINE: cause".
    std::string warning(const std::string& cause) const;
};

class Value {
public:
    using List = std::vector<Value>;
    using Table = std::vector<std::pair<std::string, Value>>;

    /// Nothing: a key that is unset.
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
    /// What it says as a switch, however that is spelled; or nothing.
    std::optional<bool> as_switch() const;
    /// Of either kind.
    std::optional<double> number() const;
    /// A table's entry of exactly this name, or null.
    const Value* find(std::string_view name) const;
    Value* find(std::string_view name) { return const_cast<Value*>(std::as_const(*this).find(name)); }
    /// The same, with all that it holds given there.
    Value from(const Source& where) &&;

    Source source;
    std::size_t key_offset = 0;  ///< Of its name, in the source's file.
    bool hexadecimal = false;    ///< Whether a whole number was written so, and may be a colour.
    bool rounds = false;         ///< Whether a key of whole numbers rounds it, rather than refusing a fraction.

    /// How a value that is no text was typed, for a key that takes only text.
    struct Typed {
        std::string text;
        std::string fault = {};  ///< Why any other key must refuse it, if it opens a bracket but is no TOML.
    };
    std::shared_ptr<const Typed> typed;

private:
    std::variant<std::monostate, bool, std::int64_t, double, std::string, FileReference, List, Table> data_;
};

enum class Pace {
    steps,
    ratios,  ///< Between two numbers of one sign. No ratio leads to any other, so those go by steps.
};

double interpolate(double from, double to, double share, Pace pace);

/// Lists of one length go item by item, and tables key by key. What is no number stays `from` until the end.
Value interpolate(const Value& from, const Value& to, double share, Pace pace = Pace::steps);

}  // namespace filigree
