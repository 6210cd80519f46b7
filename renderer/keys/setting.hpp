// Converts a scene's value to the type that its key takes, however it was written.
#pragma once

#include "renderer/keys/file_cache.hpp"
#include "renderer/keys/typed_value.hpp"

namespace filigree {

/// What all the settings of one scene share while they are read.
struct Reading {
    FileCache& files;
    std::vector<std::string> warnings = {};
    std::vector<std::filesystem::path> inputs = {};
    /// Whether the scene's text is a record: a scene that Filigree wrote back as TOML, which lists defaults too
    /// and not only the keys that the author chose.
    bool spelled_out = false;
};

/// The numbers that a key accepts.
struct Range {
    double low, high;
    bool above_low = false;  ///< Whether `low` itself is excluded.
};

/// A value together with its dotted key. Each conversion either succeeds or throws an InputError at the value's
/// location.
class Setting {
public:
    Setting(Reading& reading, const Value& value, std::string key)
        : reading_(&reading), value_(&value), key_(std::move(key)) {}

    [[noreturn]] void fail(const std::string& cause) const;
    /// Throws an InputError of the form "KEY must be `wanted`, but is …".
    [[noreturn]] void reject(const std::string& wanted, const std::string& advice = "") const;
    /// Throws if the value came from the command line and opens a bracket, but is not valid TOML. Every
    /// conversion except text() makes this check itself.
    void check_syntax() const;
    void warn(const std::string& cause) const;
    /// Where the value was given. If the scene's text is a record (see Reading::spelled_out), its keys rank as
    /// guessed.
    Source source() const;
    const Value& value() const { return *value_; }
    const std::string& key() const { return key_; }
    bool is_text() const { return value_->as<std::string>() != nullptr; }
    bool is_number() const { return value_->number().has_value(); }
    bool is_list() const { return value_->as<Value::List>() != nullptr; }
    bool is_table() const { return value_->as<Value::Table>() != nullptr; }
    bool is_nothing() const { return value_->is_nothing(); }
    /// Whether the value is empty, false, "off", "none" or "auto".
    bool is_unset() const;
    /// Whether the value is true, in any spelling.
    bool is_on() const { return value_->as_switch() == true; }

    double number(const Range& range) const;
    /// Reads an angle, and returns it in degrees.
    double angle(const Range& range) const;
    std::int64_t whole(const Range& range) const;
    bool flag() const;
    /// The value as text. A number gives the characters that were typed, and so does any unquoted value from
    /// the command line.
    std::string text() const;
    /// The value if it is text, or the digits of a whole number, in hexadecimal if it was written that way.
    /// Anything else gives an empty string.
    std::string spelling() const;
    /// The position of the value among `names`.
    std::size_t choice(const std::vector<std::string>& names) const;
    FileReference file() const;
    /// The files that the value matches, or null if it is no pattern.
    std::shared_ptr<const FileSeries> file_series() const;
    /// Opens one file of a series, as an input of this setting's scene. An error is reported at `where`.
    FileReference file_of(const FileSeries& series, std::size_t step, const Location& where) const;
    std::vector<Setting> list(const std::string& wanted) const;
    /// The items of a list, or those that `split` finds in text. Any other value is returned as a single item.
    std::vector<Setting> items(Splitter split = split_items) const;
    std::vector<std::pair<std::string, Setting>> table() const;
    /// Like fail(), but the error points at the key `name` in this table rather than at a value.
    [[noreturn]] void fail_at_key(const std::string& name, const std::string& cause) const;

private:
    double quantity(Quantity kind, const Range& range) const;

    Reading* reading_;
    const Value* value_;
    std::string key_;
    // The item's own text, if this is one item of a list that was written as a string.
    std::optional<std::string> part_;
};

}  // namespace filigree
