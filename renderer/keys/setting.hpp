// Reads a value as what its key takes, however it was written.
#pragma once

#include "renderer/keys/file_cache.hpp"
#include "renderer/keys/typed_value.hpp"

namespace filigree {

/// What all the settings of one scene share while they are read.
struct Reading {
    FileCache& files;
    std::vector<std::string> warnings = {};
    std::vector<std::filesystem::path> inputs = {};
    /// Whether the scene's text is a record, which spells out every key, and not only those that its author
    /// meant.
    bool spelled_out = false;
};

/// The numbers that a key accepts.
struct Range {
    double low, high;
    bool above_low = false;  ///< Whether `low` itself is excluded.
};

/// A value under its key. Each reading of it either succeeds or throws an InputError that points at it.
class Setting {
public:
    Setting(Reading& reading, const Value& value, std::string key)
        : reading_(&reading), value_(&value), key_(std::move(key)) {}

    [[noreturn]] void fail(const std::string& cause) const;
    /// "KEY must be `wanted`, but is …".
    [[noreturn]] void reject(const std::string& wanted, const std::string& advice = "") const;
    /// Refuses a flag's value that opens a bracket but is no TOML. Every reading but `text` does this itself.
    void check_syntax() const;
    void warn(const std::string& cause) const;
    /// In a record, a key counts as guessed.
    Source source() const;
    const std::string& key() const { return key_; }
    bool is_text() const { return value_->as<std::string>() != nullptr; }
    bool is_number() const { return value_->number().has_value(); }
    bool is_list() const { return value_->as<Value::List>() != nullptr; }
    bool is_table() const { return value_->as<Value::Table>() != nullptr; }
    bool is_nothing() const { return value_->is_nothing(); }
    /// Nothing, false, "off", "none" or "auto".
    bool is_unset() const;
    /// True, in any spelling.
    bool is_on() const { return value_->as_switch() == true; }

    double number(const Range& range) const;
    /// In degrees.
    double angle(const Range& range) const;
    std::int64_t whole(const Range& range) const;
    bool flag() const;
    /// A number gives the text that it was typed as, and so does whatever a flag gives without quotes.
    std::string text() const;
    /// Text, or a whole number as it was written; or else nothing.
    std::string spelling() const;
    /// The position of the value among `names`.
    std::size_t choice(const std::vector<std::string>& names) const;
    FileReference file() const;
    std::vector<Setting> list(const std::string& wanted) const;
    /// A list's items, or those that `split` finds in text. Anything else is its own one item.
    std::vector<Setting> items(Splitter split = split_items) const;
    std::vector<std::pair<std::string, Setting>> table() const;
    /// The same as fail, but pointing at a key of this table rather than at its value.
    [[noreturn]] void fail_at_key(const std::string& name, const std::string& cause) const;

private:
    double quantity(Quantity kind, const Range& range) const;

    Reading* reading_;
    const Value* value_;
    std::string key_;
    std::optional<std::string> part_;  // For an item of a list that was written as text.
};

}  // namespace filigree
